package engine

import "seifert/engine/internal/fault"

// InputError is a fault in what the caller supplied. Its Field names the option or array, and its Row
// and Column give the place, from zero, or are -1.
type InputError = fault.Input

// LimitError is work that would pass a bound: it needs Need of the quantity Name, and Max is allowed.
type LimitError = fault.Limit
