package engine

import (
	"seifert/engine/internal/model"
	"seifert/engine/internal/param"
)

// Model gives new rows their base points and coordinates. It is safe for concurrent use.
type Model struct {
	model model.Model
}

// Dim is the number of coordinates that a row gets.
func (m *Model) Dim() int { return m.model.Dim() }

// Parameter is one array of a stored model. It holds its values in at most one of its fields.
type Parameter = param.Array

// Parameters returns the model as named arrays, for [LoadModel]. The caller must not change them.
func (m *Model) Parameters() map[string]Parameter { return m.model.Parameters() }

// LoadModel rebuilds a model, which keeps the arrays. A damaged one is an [InputError].
func LoadModel(parameters map[string]Parameter) (*Model, error) {
	m, err := model.Load(parameters)
	if err != nil {
		return nil, err
	}
	return &Model{*m}, nil
}
