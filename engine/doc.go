// Package engine finds the circle bundle that samples fill, after Turow and Perea's "Discrete
// Approximate Circle Bundles".
//
// Data runs one way: rows, base points, cover, charts, witness, classes, verdict, coordinates. [Fit]
// does it all. It is made of passes whose summaries merge, so a stream or a cluster can run them
// itself, on any split of the rows, and get the same bytes:
//
//	survey := Locate(span) for each span, merged   // which rows to fit on
//	atlas  := NewAtlas(survey)                     // the cover and its charts
//	tally  := atlas.Witness(span), merged          // every row through its charts
//	result := atlas.Classify(tally)                // classes, verdict and model
//	result.Model.Transform(rows)                   // coordinates
//
// Faults in the input are an [InputError], and work past a bound is a [LimitError]. Data that is no
// circle bundle is not an error: it gives a result that is not conclusive.
package engine
