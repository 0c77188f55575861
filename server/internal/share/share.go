// Package share divides a limited number of places, such as open calls or places in a queue, among callers.
package share

// Allows tells whether a caller that holds some places may take one of those that are free.
//
// A caller may hold three places for each one that it leaves free. One that is alone thus gets three
// quarters of them, a second gets three quarters of the rest, and the last place is only for a caller
// that has none. The empty account stands for callers that cannot be told apart, who may take them all.
func Allows(account string, held, free int) bool {
	return free > 0 && (account == "" || held <= 3*(free-1))
}
