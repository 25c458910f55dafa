package main

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/big"
	"os"
	"strings"

	"github.com/nt/nt"
	"github.com/nt/nt/internal/errs"
	"github.com/nt/nt/internal/text"
)

const (
	testNames = "bpsw, miller-rabin, solovay-strassen, miller, fermat, euler, strong, lucas"
	maxLine   = 64 << 20
)

// eachNumber answers for each argument, or else for each number on standard input. A bad
// one is named, and the rest are still answered.
func (s *session) eachNumber(answer func(n *big.Int) error) error {
	one := func(place, source string) error {
		n, err := nt.ParseInt(source)
		if err == nil {
			err = answer(n)
		}
		if err != nil && s.ctx.Err() == nil {
			s.fail(about(place+text.Quote(source), err))
		}
		return s.ctx.Err()
	}
	for _, arg := range s.args {
		if err := one("", arg); err != nil {
			return err
		}
	}
	if len(s.args) > 0 {
		return nil
	}
	lines, count := text.Lines(s.stdin, maxLine), 0
	for lines.Scan() {
		count++
		// A line is one expression, or plain numbers side by side as GNU factor takes them.
		sources := []string{text.Trim(lines.Text())}
		if !strings.ContainsFunc(sources[0], func(r rune) bool { return !text.IsDigit(r, 10) && !text.IsSpace(r) }) {
			sources = strings.FieldsFunc(sources[0], text.IsSpace)
		}
		for _, source := range sources {
			if err := one(fmt.Sprintf("line %d: ", count), source); err != nil {
				return err
			}
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("line %d is longer than 64 MB", count+1)
	}
	return lines.Err()
}

func runFactor(s *session) error {
	return s.eachNumber(func(n *big.Int) (err error) {
		var f nt.Factorization
		if n.Sign() != 0 { // GNU factor prints "0:"
			f, err = nt.Factor(s.ctx, n, s.options...)
		}
		r := record{N: decimal(n), Factors: []primePower{}}
		if stopped, ok := errors.AsType[*nt.IncompleteError](err); ok {
			f, r.Rest = stopped.Found, decimal(stopped.Rest)
		} else if err != nil {
			return err
		}
		var line strings.Builder
		line.WriteString(r.N + ":")
		for _, p := range f {
			prime := decimal(p.Prime)
			line.WriteString(strings.Repeat(" "+prime, p.Exponent))
			r.Factors = append(r.Factors, primePower{prime, p.Exponent})
		}
		if r.Rest != "" {
			line.WriteString(" (unfactored: " + r.Rest + ")")
		}
		s.answer(line.String(), r)
		return err
	})
}

func (s *session) verdict(n *big.Int) (nt.Verdict, error) {
	rounds, base := cmp.Or(s.rounds, 32), cmp.Or(s.base, big.NewInt(2))
	var passed bool
	status := nt.ProbablyPrime
	switch s.test {
	case "miller-rabin":
		return nt.MillerRabin(s.ctx, n, rounds, s.options...)
	case "solovay-strassen":
		return nt.SolovayStrassen(s.ctx, n, rounds, s.options...)
	case "miller":
		return nt.Miller(s.ctx, n, s.options...)
	case "fermat", "euler", "strong":
		if n.Cmp(big.NewInt(2)) > 0 && n.Bit(0) == 1 && new(big.Int).Mod(base, n).Sign() == 0 {
			return nt.Verdict{}, errors.New("it divides the base, so the test would say nothing")
		}
		passed = map[string]func(n, base *big.Int) bool{
			"fermat": nt.IsFermatProbablePrime, "euler": nt.IsEulerProbablePrime, "strong": nt.IsStrongProbablePrime,
		}[s.test](n, base)
	case "lucas":
		passed = nt.IsStrongLucasProbablePrime(n)
	default:
		if passed = nt.IsPrime(n); n.IsUint64() {
			status = nt.ProvenPrime
		}
	}
	if !passed {
		status = nt.NotPrime
	}
	return nt.Verdict{Status: status}, nil
}

// judge prints a verdict on the subject, with any evidence.
func (s *session) judge(subject string, status nt.Status, evidence string, r record) {
	r.Prime, r.Status = new(status != nt.NotPrime), status.String()
	line := subject + ": " + strings.TrimPrefix(r.Status, "proven ")
	if evidence != "" {
		line += " (" + evidence + ")"
	}
	if s.answer(line, r); status == nt.NotPrime {
		s.note(exitNo, "")
	}
}

func runIsPrime(s *session) error {
	if s.rounds != 0 && s.test != "miller-rabin" && s.test != "solovay-strassen" {
		return errors.New("--rounds needs --test miller-rabin or solovay-strassen")
	}
	if s.base != nil && s.test != "fermat" && s.test != "euler" && s.test != "strong" {
		return errors.New("--base needs --test fermat, euler or strong")
	}
	return s.eachNumber(func(n *big.Int) error {
		v, err := s.verdict(n)
		if err != nil {
			return err
		}
		r, evidence := record{N: decimal(n), Witness: decimal(v.Witness), Factor: decimal(v.Factor)}, ""
		if r.Factor != "" {
			evidence = "factor " + r.Factor
		} else if r.Witness != "" {
			evidence = "witness " + r.Witness
		}
		s.judge(r.N, v.Status, evidence, r)
		return nil
	})
}

func runMersenne(s *session) error {
	xs, err := parseAll(s.args)
	if err != nil {
		return err
	}
	if xs[0].CmpAbs(big.NewInt(math.MaxInt32)) > 0 {
		return fmt.Errorf("the exponent %s is not from 0 to 2^28", errs.Abbreviate(xs[0]))
	}
	result, err := nt.LucasLehmer(s.ctx, int(xs[0].Int64()), s.options...)
	if err != nil {
		return err
	}
	r, status, evidence := record{Exponent: decimal(xs[0])}, nt.ProvenPrime, ""
	if low, ok := result.Res64(); !result.Prime {
		if status = nt.NotPrime; ok {
			r.Res64 = fmt.Sprintf("%016X", low)
			evidence = "res64 " + r.Res64
		}
	}
	s.judge("2^"+r.Exponent+"-1", status, evidence, r)
	return nil
}

func runProve(s *session) error {
	xs, err := parseAll(s.args)
	if err != nil {
		return err
	}
	prove := nt.Prove
	if s.pratt {
		prove = nt.Pratt
	}
	c, err := prove(s.ctx, xs[0], s.options...)
	if err != nil {
		return err
	}
	proof, err := c.MarshalText()
	if err == nil {
		s.answer(strings.TrimSuffix(string(proof), "\n"), record{N: decimal(xs[0]), Text: string(proof)})
	}
	return err
}

func runVerify(s *session) error {
	in := s.stdin
	if len(s.args) > 0 && s.args[0] != "-" {
		file, err := os.Open(s.args[0])
		if err != nil {
			return err
		}
		defer func() { _ = file.Close() }()
		in = file
	}
	c, err := nt.ParseCertificate(in)
	if err != nil {
		return err
	}
	if err := c.Verify(s.ctx, s.options...); err != nil {
		return err
	}
	s.judge(decimal(c.N()), nt.ProvenPrime, "", record{N: decimal(c.N())})
	return nil
}
