// Package integer solves sparse linear algebra over the integers, exactly.
package integer

import (
	"math/big"
	"math/bits"
)

// Int is an immutable integer of any size. Nearly every entry of a boundary matrix is tiny, so values
// of up to 31 bits take no allocation.
type Int struct {
	small int64
	large *big.Int
}

// Two small values multiply, and add to a third, within an int64.
const smallBits = 31

// New returns v as an Int.
func New(v int64) Int {
	if -1<<smallBits < v && v < 1<<smallBits {
		return Int{small: v}
	}
	return Int{large: big.NewInt(v)}
}

// Vector returns the values as Ints.
func Vector(values []int64) []Int {
	x := make([]Int, len(values))
	for i, v := range values {
		x[i] = New(v)
	}
	return x
}

func fromBig(v *big.Int) Int {
	if v.BitLen() <= smallBits {
		return Int{small: v.Int64()}
	}
	return Int{large: v}
}

func (a Int) big() *big.Int {
	if a.large != nil {
		return a.large
	}
	return big.NewInt(a.small)
}

// Int64 returns a, and whether it fits.
func (a Int) Int64() (int64, bool) {
	if a.large == nil {
		return a.small, true
	}
	return a.large.Int64(), a.large.IsInt64()
}

func (a Int) String() string { return a.big().String() }

// IsZero reports whether a is 0.
func (a Int) IsZero() bool { return a.small == 0 && a.large == nil }

// IsOdd reports whether a is odd.
func (a Int) IsOdd() bool {
	if a.large != nil {
		return a.large.Bit(0) == 1
	}
	return a.small&1 == 1
}

func (a Int) isUnit() bool { return a.small == 1 || a.small == -1 }

// IsNegative reports whether a is below 0.
func (a Int) IsNegative() bool { return a.small < 0 || a.large != nil && a.large.Sign() < 0 }

// BitLen returns the number of bits in |a|.
func (a Int) BitLen() int {
	if a.large != nil {
		return a.large.BitLen()
	}
	return bits.Len64(uint64(max(a.small, -a.small)))
}

// Neg returns −a.
func (a Int) Neg() Int {
	if a.large != nil {
		return Int{large: new(big.Int).Neg(a.large)}
	}
	return Int{small: -a.small}
}

// addMul returns a + q·b.
func (a Int) addMul(q, b Int) Int {
	if a.large == nil && q.large == nil && b.large == nil {
		return New(a.small + q.small*b.small)
	}
	product := new(big.Int).Mul(q.big(), b.big())
	return fromBig(product.Add(product, a.big()))
}

// divide returns q and r with a = q·b + r and |r| ≤ |b|/2, so that r is a bit shorter than b.
func (a Int) divide(b Int) (q, r Int) {
	switch b.small {
	case 1:
		return a, Int{}
	case -1:
		return a.Neg(), Int{}
	}
	divisor := b.big()
	quotient, rest := new(big.Int).DivMod(a.big(), divisor, new(big.Int))
	if new(big.Int).Lsh(rest, 1).CmpAbs(divisor) > 0 {
		rest.Sub(rest, new(big.Int).Abs(divisor))
		quotient.Add(quotient, big.NewInt(int64(divisor.Sign())))
	}
	return fromBig(quotient), fromBig(rest)
}
