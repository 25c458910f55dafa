module github.com/nt/nt/bench

go 1.26.0

require github.com/nt/nt v0.0.0

require golang.org/x/sys v0.50.0 // indirect

replace github.com/nt/nt => ../
