// Package expr reads integer expressions, and polynomials in x.
//
//	sum     = product { ("+" | "-") product }
//	product = signed { "*" signed | power }    the second form only in a polynomial
//	signed  = ("+" | "-") signed | power
//	power   = atom [ ("^" | "**") signed ]
//	atom    = number | "x" | "(" sum ")"
package expr

import (
	"fmt"
	"math/big"
	"strings"
	"unicode/utf8"

	"github.com/nt/nt/internal/errs"
	"github.com/nt/nt/internal/text"
)

const (
	maxDepth = 1000
	end      = -1

	openers = "([{"
	closers = ")]}"
)

type parser struct {
	s     string
	pos   int
	poly  bool // x is allowed
	depth int
	work  float64 // estimated, so far
}

// Parse returns the coefficients of s, constant first, with no zero at the top. Unless
// poly is set, s has no x.
func Parse(s string, poly bool) ([]*big.Int, error) {
	p := &parser{s: s, poly: poly}
	v, err := p.sum()
	if err != nil {
		return nil, err
	}
	if p.peek() != end {
		return nil, p.unexpected("an operator")
	}
	return v.dense(), nil
}

func (p *parser) errorAt(kind error, pos int, format string, args ...any) error {
	return errs.New(kind, "column %d: %s", utf8.RuneCountInString(p.s[:pos])+1, fmt.Sprintf(format, args...))
}

// peek skips space and returns the next character, in its ASCII form if it has one.
func (p *parser) peek() rune {
	p.pos = len(p.s) - len(strings.TrimLeftFunc(p.s[p.pos:], text.IsSpace))
	if p.pos == len(p.s) {
		return end
	}
	switch r, _ := utf8.DecodeRuneInString(p.s[p.pos:]); r {
	case '−', '–':
		return '-'
	case '×':
		return '*'
	case 'X':
		return 'x'
	default:
		return r
	}
}

// next moves past one character, and returns where it was.
func (p *parser) next() (pos int) {
	_, size := utf8.DecodeRuneInString(p.s[p.pos:])
	pos, p.pos = p.pos, p.pos+size
	return pos
}

// unexpected explains the character at hand.
func (p *parser) unexpected(wanted string) error {
	var cause string
	switch r := p.peek(); {
	case r == end:
		cause = "expected " + wanted + ", but the text ends"
	case r == ',':
		cause = "a comma is ambiguous; group digits with underscores, or not at all"
	case r == '.':
		cause = "a decimal point is not allowed in an integer"
	case r == '/':
		cause = "division is not allowed in an integer"
	case r|0x20 == 'e' && p.pos > 0 && text.IsDigit(rune(p.s[p.pos-1]), 10):
		cause = "scientific notation is not allowed; write 3*10^9"
	case r == 'x' && !p.poly:
		cause = "x is not allowed in an integer"
	case text.IsDigit(r, 10):
		cause = "a number here is ambiguous; put an operator before it, or group digits with underscores"
	default:
		cause = fmt.Sprintf("expected %s, found %q", wanted, r)
	}
	return p.errorAt(errs.ErrSyntax, p.pos, "%s", cause)
}

func (p *parser) sum() (value, error) {
	v, err := p.product()
	for err == nil && (p.peek() == '+' || p.peek() == '-') {
		subtract := p.peek() == '-'
		pos := p.next()
		var w value
		if w, err = p.product(); err == nil {
			err = p.add(pos, &v, w, subtract)
		}
	}
	return v, err
}

func (p *parser) product() (value, error) {
	v, err := p.signed()
	for err == nil {
		r, pos := p.peek(), p.pos
		if r == '*' {
			p.next()
		} else if !p.poly || r != 'x' && !strings.ContainsRune(openers, r) {
			break
		}
		var w value
		if w, err = p.signed(); err == nil {
			v, err = p.multiply(pos, v, w)
		}
	}
	return v, err
}

func (p *parser) signed() (v value, err error) {
	if p.depth++; p.depth > maxDepth+1 {
		return v, p.errorAt(errs.ErrLimit, p.pos, "brackets, signs and powers nest more than %d deep", maxDepth)
	}
	defer func() { p.depth-- }()
	r := p.peek()
	if r != '+' && r != '-' {
		return p.power()
	}
	pos := p.next()
	w, err := p.signed()
	if err != nil || r == '+' {
		return w, err
	}
	v = constant(new(big.Int))
	return v, p.add(pos, &v, w, true)
}

func (p *parser) power() (value, error) {
	v, err := p.atom()
	if err != nil || p.peek() != '^' && !strings.HasPrefix(p.s[p.pos:], "**") {
		return v, err
	}
	pos := p.next()
	if p.s[pos] == '*' {
		p.next()
	}
	e, err := p.signed()
	switch {
	case err != nil:
		return v, err
	case e.degree() > 0:
		return v, p.errorAt(errs.ErrSyntax, pos, "an exponent with x in it makes no polynomial")
	case e.coefficient(0).Sign() < 0:
		return v, p.errorAt(errs.ErrSyntax, pos, "a negative exponent makes no integer")
	}
	return p.raise(pos, v, e.coefficient(0))
}

func (p *parser) atom() (v value, err error) {
	r := p.peek()
	switch kind := strings.IndexRune(openers, r); {
	case text.IsDigit(r, 10):
		return p.number()
	case r == 'x' && p.poly:
		p.next()
		return monomial(big.NewInt(1), 1), nil
	case kind >= 0:
		p.next()
		if v, err = p.sum(); err == nil && p.peek() != rune(closers[kind]) {
			err = p.unexpected(fmt.Sprintf("%q", closers[kind]))
		}
		p.next()
		return v, err
	}
	return v, p.unexpected("a number")
}

func (p *parser) number() (value, error) {
	start, base := p.pos, 10
	digitAt := func(i, base int) bool { return i < len(p.s) && text.IsDigit(rune(p.s[i]), base) }
	if p.s[start] == '0' && start+1 < len(p.s) {
		prefixed := map[byte]int{'x': 16, 'b': 2}[p.s[start+1]|0x20]
		switch {
		case prefixed == 0:
		case digitAt(start+2, prefixed) || strings.HasPrefix(p.s[start+2:], "_"):
			base, p.pos = prefixed, start+2
		case prefixed == 2 || !p.poly:
			return value{}, p.errorAt(errs.ErrSyntax, start+2, "expected a digit in base %d after %s", prefixed, p.s[start:start+2])
		}
	}
	first := p.pos
	for ; digitAt(p.pos, base) || strings.HasPrefix(p.s[p.pos:], "_"); p.pos++ {
		if p.s[p.pos] == '_' && !digitAt(p.pos+1, base) {
			return value{}, p.errorAt(errs.ErrSyntax, p.pos, "an underscore must stand between digits")
		}
	}
	if digitAt(p.pos, 10) {
		return value{}, p.errorAt(errs.ErrSyntax, p.pos, "%q is not a digit in base %d", p.s[p.pos], base)
	}
	return p.literal(start, strings.ReplaceAll(p.s[first:p.pos], "_", ""), base)
}
