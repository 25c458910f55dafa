package nt_test

import (
	"errors"
	"fmt"
	"math/big"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/nt/nt"
)

// A knownCase is a line "op args... => want" of testdata/*.txt.
type knownCase struct {
	args []string
	want string
}

// eachCase runs check on every line for op, in all the files.
func eachCase(t *testing.T, op string, check func(t *testing.T, c knownCase)) {
	t.Helper()
	files, err := filepath.Glob("testdata/*.txt")
	require.NoError(t, err)
	count := 0
	for _, file := range files {
		data, err := os.ReadFile(file)
		require.NoError(t, err)
		for i, line := range strings.Split(string(data), "\n") {
			f := strings.Fields(line)
			if len(f) == 0 || f[0] != op {
				continue
			}
			count++
			t.Run(fmt.Sprintf("%s:%d", filepath.Base(file), i+1), func(t *testing.T) {
				check(t, knownCase{f[1 : len(f)-2], f[len(f)-1]})
			})
		}
	}
	require.NotZero(t, count, "no case for %s", op)
}

func (c knownCase) num(i int) *big.Int { return num(c.args[i]) }
func (c knownCase) small(i int) int    { return int(c.num(i).Int64()) }

func (c knownCase) list(i int) []*big.Int {
	var xs []*big.Int
	if c.args[i] != "none" {
		for s := range strings.SplitSeq(c.args[i], ",") {
			xs = append(xs, num(s))
		}
	}
	return xs
}

// failed checks err against the case, and reports whether there was one.
func (c knownCase) failed(t *testing.T, err error) bool {
	t.Helper()
	kind := map[string]error{
		"!nosolution": nt.ErrNoSolution, "!notinvertible": nt.ErrNotInvertible,
		"!notprime": nt.ErrNotPrime, "!domain": nt.ErrDomain,
	}[c.want]
	if kind == nil {
		require.NoError(t, err)
		return false
	}
	requireKind(t, err, kind)
	return true
}

// expect checks a result, written as the files write it, or its error.
func (c knownCase) expect(t *testing.T, got string, err error) {
	t.Helper()
	if !c.failed(t, err) {
		require.Equal(t, c.want, got)
	}
}

func sentinels() []error {
	return []error{nt.ErrDomain, nt.ErrNotInvertible, nt.ErrNoSolution, nt.ErrNotPrime, nt.ErrLimit, nt.ErrSyntax, nt.ErrBadCertificate}
}

// requireKind checks that err matches kind and no other sentinel.
func requireKind(t *testing.T, err, kind error) {
	t.Helper()
	require.ErrorIs(t, err, kind)
	for _, other := range sentinels() {
		require.Equal(t, errors.Is(kind, other), errors.Is(err, other), "%v against %v", err, other)
	}
}

func num(s string) *big.Int {
	x, ok := new(big.Int).SetString(s, 10)
	if !ok {
		panic("not a number: " + s)
	}
	return x
}

func n64(x int64) *big.Int { return big.NewInt(x) }

// pow2 returns 2^k + c.
func pow2(k uint, c int64) *big.Int {
	x := new(big.Int).Lsh(n64(1), k)
	return x.Add(x, n64(c))
}

func join[T fmt.Stringer](xs ...T) string {
	if len(xs) == 0 {
		return "none"
	}
	parts := make([]string, len(xs))
	for i, x := range xs {
		parts[i] = x.String()
	}
	return strings.Join(parts, ",")
}

func truth(b bool) string {
	if b {
		return "1"
	}
	return "0"
}

// scaled cuts the size of a sweep for -short runs, such as those under emulation.
func scaled(n int) int {
	if testing.Short() {
		return max(n/20, 1)
	}
	return n
}

// get returns a result that must come without an error.
func get[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}
