package main

import (
	"fmt"
	"slices"

	"github.com/nt/nt/internal/asm"
)

// maxFixed is the most words for which a row of the product fits in registers.
const maxFixed = 8

// fixed writes straight-line MULX/ADX code for n words. The double-length
// product goes to the frame; AX and BX take the halves of each word product.
type fixed struct {
	*asm.File
	n    int
	free []string
}

func genFixed() {
	f := new(asm.File)
	table := "// adxFixed holds the routines for 1, 2, ... words.\nvar adxFixed = [...]fixedOps{\n"
	for n := 1; n <= maxFixed; n++ {
		g := &fixed{File: f, n: n}
		g.mul()
		g.sqr()
		g.add()
		g.sub()
		table += fmt.Sprintf("{mulADX%[1]d, sqrADX%[1]d, addADX%[1]d, subADX%[1]d},\n", n)
	}
	f.Declare(table + "}")
	f.Save("mont", "fixed")
}

func (g *fixed) start(signature, doc string) {
	g.Func(fmt.Sprintf(signature, g.n), doc, 16*g.n)
	g.free = []string{"CX", "R8", "R9", "R10", "R11", "R12", "R13", "R14", "R15"}
}

func (g *fixed) take() string {
	r := g.free[0]
	g.free = g.free[1:]
	return r
}

func (g *fixed) release(rs ...string) { g.free = append(g.free, rs...) }

func slot(i int) string { return asm.Mem("SP", 8*i) }

// chain returns the first instruction of a carry chain for i = 0, else the next.
func chain(i int, first, next string) string {
	if i == 0 {
		return first
	}
	return next
}

// row adds DX times words from..n-1 at src to the window w, which is empty or
// as long as the row, and returns the window one word longer.
func (g *fixed) row(w []string, src string, from int) []string {
	k := g.n - from
	word := func(j int) string { return asm.Mem(src, 8*(from+j)) }
	if len(w) == 0 {
		w = []string{g.take(), g.take()}
		g.Op("MULXQ", word(0), w[0], w[1])
		for j := 1; j < k; j++ {
			w = append(w, g.take())
			g.Op("MULXQ", word(j), "AX", w[j+1])
			g.Op(chain(j-1, "ADDQ", "ADCQ"), "AX", w[j])
		}
		if k > 1 {
			g.Op("ADCQ", "$0", w[k])
		}
		return w
	}
	w = append(slices.Clone(w), g.take())
	g.Op("XORL", "AX", "AX")
	for j := range k - 1 {
		g.Op("MULXQ", word(j), "AX", "BX")
		g.Op("ADCXQ", "AX", w[j])
		g.Op("ADOXQ", "BX", w[j+1])
	}
	g.Op("MULXQ", word(k-1), "AX", w[k])
	g.Op("ADCXQ", "AX", w[k-1])
	g.Op("ADOXQ", "BP", w[k])
	g.Op("ADCXQ", "BP", w[k])
	return w
}

// spill moves the first count words of the window to the frame, from slot at.
func (g *fixed) spill(w []string, at, count int) []string {
	for j, r := range w[:count] {
		g.Op("MOVQ", r, slot(at+j))
		g.release(r)
	}
	return w[count:]
}

func (g *fixed) load(base string) []string {
	w := make([]string, g.n)
	for j := range w {
		w[j] = g.take()
		g.Op("MOVQ", asm.Mem(base, 8*j), w[j])
	}
	return w
}

func (g *fixed) mul() {
	g.start("mulADX%d(z, x, y, m *big.Word)", "is fixedOps.mul.")
	g.Op("MOVQ", g.Arg("x"), "SI")
	g.Op("MOVQ", g.Arg("y"), "DI")
	g.Op("XORL", "BP", "BP")
	var w []string
	for i := range g.n {
		g.Op("MOVQ", asm.Mem("SI", 8*i), "DX")
		w = g.spill(g.row(w, "DI", 0), i, 1)
	}
	g.spill(w, g.n, g.n)
	g.Op("MOVQ", g.Arg("m"), "DI")
	g.reduce(g.load("SP"))
	g.Op("RET")
}

func (g *fixed) sqr() {
	n := g.n
	g.start("sqrADX%d(z, x, m *big.Word, count int)", "is fixedOps.sqr.")
	g.Op("MOVQ", g.Arg("x"), "SI")
	g.Op("MOVQ", g.Arg("m"), "DI")
	g.Op("XORL", "BP", "BP")
	g.Label("again")
	g.Comment("The products x[i] x[j] with i < j.")
	var w []string
	for i := range n - 1 {
		g.Op("MOVQ", asm.Mem("SI", 8*i), "DX")
		w = g.spill(g.row(w, "SI", i+1), 2*i+1, 2)
	}
	g.Comment("Double them on one carry chain and add the squares on the other.")
	g.Op("XORL", "AX", "AX")
	var low []string
	for k := range 2 * n {
		half := "BX"
		if k%2 == 0 {
			half = "AX"
			g.Op("MOVQ", asm.Mem("SI", 4*k), "DX")
			g.Op("MULXQ", "DX", "AX", "BX")
		}
		r := g.take()
		switch k {
		case 0:
			g.Op("MOVQ", half, r)
		case 2*n - 1:
			g.Op("MOVQ", half, r)
			g.Op("ADCXQ", "BP", r)
			g.Op("ADOXQ", "BP", r)
		default:
			g.Op("MOVQ", slot(k), r)
			g.Op("ADCXQ", r, r)
			g.Op("ADOXQ", half, r)
		}
		if k < n {
			low = append(low, r)
		} else {
			g.spill([]string{r}, k, 1)
		}
	}
	g.reduce(low)
	g.Op("DECQ", g.Arg("count"))
	g.Op("JNZ", "again")
	g.Op("RET")
}

// reduce divides the low half w by R modulo n, which gives at most n, adds the
// high half, and stores the residue.
func (g *fixed) reduce(w []string) {
	g.Comment("Montgomery's reduction.")
	for range g.n {
		g.Op("MOVQ", w[0], "DX")
		g.Op("IMULQ", asm.Mem("DI", 8*g.n), "DX")
		w = g.row(w, "DI", 0)
		g.release(w[0])
		w = w[1:]
	}
	g.addAndStore(w, "SP", g.n)
}

// addAndStore writes w plus the words at base, from the given one, to z, less n
// if that fits. It leaves z in SI.
func (g *fixed) addAndStore(w []string, base string, from int) {
	g.Op("XORL", "AX", "AX")
	for j, r := range w {
		g.Op(chain(j, "ADDQ", "ADCQ"), asm.Mem(base, 8*(from+j)), r)
	}
	g.Op("ADCQ", "$0", "AX")
	saved := g.save(w)
	for j, r := range w {
		g.Op(chain(j, "SUBQ", "SBBQ"), asm.Mem("DI", 8*j), r)
	}
	g.Op("SBBQ", "$0", "AX")
	g.store("CMOVQCS", saved, w)
}

// save copies w to spare registers, or else to the frame.
func (g *fixed) save(w []string) []string {
	saved := make([]string, len(w))
	for j, r := range w {
		if saved[j] = slot(j); j < len(g.free) {
			saved[j] = g.free[j]
		}
		g.Op("MOVQ", r, saved[j])
	}
	return saved
}

func (g *fixed) store(cmov string, saved, w []string) {
	g.Op("MOVQ", g.Arg("z"), "SI")
	for j, r := range w {
		g.Op(cmov, saved[j], r)
		g.Op("MOVQ", r, asm.Mem("SI", 8*j))
	}
}

func (g *fixed) operands() []string {
	g.Op("MOVQ", g.Arg("x"), "SI")
	g.Op("MOVQ", g.Arg("y"), "BX")
	g.Op("MOVQ", g.Arg("m"), "DI")
	return g.load("SI")
}

func (g *fixed) add() {
	g.start("addADX%d(z, x, y, m *big.Word)", "is fixedOps.add.")
	g.addAndStore(g.operands(), "BX", 0)
	g.Op("RET")
}

func (g *fixed) sub() {
	g.start("subADX%d(z, x, y, m *big.Word)", "is fixedOps.sub.")
	w := g.operands()
	for j, r := range w {
		g.Op(chain(j, "SUBQ", "SBBQ"), asm.Mem("BX", 8*j), r)
	}
	g.Op("SBBQ", "AX", "AX")
	saved := g.save(w)
	for j, r := range w {
		g.Op(chain(j, "ADDQ", "ADCQ"), asm.Mem("DI", 8*j), r)
	}
	g.Op("TESTQ", "AX", "AX")
	g.store("CMOVQEQ", saved, w)
	g.Op("RET")
}
