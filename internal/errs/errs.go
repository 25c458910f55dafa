// Package errs holds the sentinel errors, so that the internal packages can
// return the ones that package nt exports.
package errs

import (
	"errors"
	"fmt"
	"math/big"
)

// The kinds of failure; package nt documents them.
var (
	ErrDomain         = errors.New("argument out of domain")
	ErrNotInvertible  = errors.New("not invertible")
	ErrNoSolution     = errors.New("no solution")
	ErrNotPrime       = errors.New("not prime")
	ErrLimit          = errors.New("limit exceeded")
	ErrSyntax         = errors.New("syntax error")
	ErrBadCertificate = errors.New("bad certificate")
)

// New returns the error "kind: cause", which matches kind. A *big.Int among the
// arguments is abbreviated, and takes the verb %v.
func New(kind error, cause string, args ...any) error {
	short := make([]any, len(args))
	for i, arg := range args {
		if x, ok := arg.(*big.Int); ok {
			arg = Abbreviate(x)
		}
		short[i] = arg
	}
	return &kindError{kind, fmt.Sprintf(cause, short...)}
}

type kindError struct {
	kind  error
	cause string
}

func (e *kindError) Error() string { return e.kind.Error() + ": " + e.cause }
func (e *kindError) Unwrap() error { return e.kind }

// Abbreviate formats x in at most about 60 characters, and quickly at any size.
func Abbreviate(x *big.Int) string {
	if x == nil {
		return "nil"
	}
	sign := ""
	if x.Sign() < 0 {
		sign = "-"
	}
	if x.BitLen() > 1<<14 {
		return fmt.Sprintf("%s(a number of %d bits)", sign, x.BitLen())
	}
	s := x.String()[len(sign):]
	if len(s) > 60 {
		s = fmt.Sprintf("%s...%s (%d digits)", s[:12], s[len(s)-12:], len(s))
	}
	return sign + s
}
