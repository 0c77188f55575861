package arrayfiles

import "seifert/client/input"

// Source returns the rows of an array, named as in the API, or nil if no file holds it.
func (s *Set) Source(field string) *input.Source {
	for _, a := range s.arrays {
		if a.field == field {
			return a.source
		}
	}
	return nil
}
