package main

import (
	"fmt"
	"go/constant"
	"go/format"
	"go/token"
	"go/types"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// describer writes the public packages, and every type that they mention, as one Go file. The package's
// path becomes part of each name, and the name is exported only if a program outside could spell it.
type describer struct {
	body    strings.Builder
	imports map[string]bool
	// packages holds the module's packages that have been mentioned, by path.
	packages map[string]*types.Package
	queue    []types.Object
	queued   map[types.Object]bool
}

func describe(m *module) ([]byte, error) {
	d := &describer{imports: map[string]bool{}, packages: map[string]*types.Package{}, queued: map[types.Object]bool{}}
	for _, path := range m.public {
		p, err := m.importer.Import(path)
		if err != nil {
			return nil, err
		}
		for _, name := range p.Scope().Names() {
			if token.IsExported(name) {
				d.mention(p.Scope().Lookup(name))
			}
		}
	}
	for i := 0; i < len(d.queue); i++ {
		d.declare(d.queue[i])
	}
	head := "// The exported Go names of the release, written by make describe-release.\npackage api\n\n"
	for _, path := range slices.Sorted(maps.Keys(d.imports)) {
		head += fmt.Sprintf("import %s %q\n", identifier(path), path)
	}
	return format.Source([]byte(head + "\n" + d.body.String()))
}

var (
	notInIdentifier = regexp.MustCompile(`\W`)
	// ownName matches a name as spell's qualifier marks it.
	ownName = regexp.MustCompile(`«([^»]+)»\.(\w+)`)
)

func identifier(path string) string { return notInIdentifier.ReplaceAllString(path, "_") }

// mention returns the object's name in the description, and sees that it gets declared.
func (d *describer) mention(object types.Object) string {
	if !d.queued[object] {
		d.queued[object], d.queue = true, append(d.queue, object)
	}
	name := identifier(strings.TrimPrefix(object.Pkg().Path(), modulePrefix)) + "_" + object.Name()
	if object.Exported() && !isInternal(object.Pkg().Path()) {
		return strings.ToUpper(name[:1]) + name[1:]
	}
	return name
}

func (d *describer) spell(t types.Type) string {
	text := types.TypeString(t, func(p *types.Package) string {
		if !isHandWritten(p.Path()) {
			d.imports[p.Path()] = true
			return identifier(p.Path())
		}
		d.packages[p.Path()] = p
		return "«" + p.Path() + "»"
	})
	return ownName.ReplaceAllStringFunc(text, func(marked string) string {
		parts := ownName.FindStringSubmatch(marked)
		return d.mention(d.packages[parts[1]].Scope().Lookup(parts[2]))
	})
}

func (d *describer) line(format string, args ...any) { fmt.Fprintf(&d.body, format+"\n", args...) }

func (d *describer) declare(object types.Object) {
	name := d.mention(object)
	switch object := object.(type) {
	case *types.Const:
		d.declareConstant(name, object)
	case *types.Var:
		d.line("var %s %s", name, d.spell(object.Type()))
	case *types.Func:
		d.line("func %s%s {}", name, strings.TrimPrefix(d.spell(object.Type()), "func"))
	case *types.TypeName:
		switch t := object.Type().(type) {
		case *types.Alias:
			declared, _ := d.typeParameters(t.TypeParams())
			d.line("type %s%s = %s", name, declared, d.spell(t.Rhs()))
		case *types.Named:
			d.declareType(name, t)
		}
	}
}

func (d *describer) declareConstant(name string, c *types.Const) {
	value := c.Val().ExactString()
	if c.Val().Kind() == constant.Float {
		nearest, _ := constant.Float64Val(c.Val())
		value = fmt.Sprintf("%#.17g", nearest)
	}
	if basic, ok := c.Type().(*types.Basic); !ok || basic.Info()&types.IsUntyped == 0 {
		name += " " + d.spell(c.Type())
	}
	d.line("const %s = %s", name, value)
}

func (d *describer) declareType(name string, t *types.Named) {
	declared, used := d.typeParameters(t.TypeParams())
	switch underlying := t.Underlying().(type) {
	case *types.Interface:
		d.line("type %s%s %s", name, declared, d.spell(underlying))
		return
	case *types.Struct:
		d.line("type %s%s struct {", name, declared)
		d.declareFields(t, underlying, map[types.Object]bool{})
		if !types.Comparable(t) {
			d.line("_ [0]func()")
		}
		d.line("}")
	default:
		d.line("type %s%s %s", name, declared, d.spell(underlying))
	}
	byValue := types.NewMethodSet(t)
	for selection := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if method := selection.Obj(); method.Exported() {
			receiver := name + used
			if byValue.Lookup(nil, method.Name()) == nil {
				receiver = "*" + receiver
			}
			d.line("func (%s) %s%s {}", receiver, method.Name(), strings.TrimPrefix(d.spell(method.Type()), "func"))
		}
	}
}

// declareFields writes the exported fields that can be selected from owner, promoted ones included.
func (d *describer) declareFields(owner types.Type, s *types.Struct, seen map[types.Object]bool) {
	for field := range s.Fields() {
		if seen[field] {
			continue
		}
		seen[field] = true
		if selected, _, _ := types.LookupFieldOrMethod(owner, true, nil, field.Name()); field.Exported() && selected == field {
			d.line("%s %s", field.Name(), d.spell(field.Type()))
		}
		inner := field.Type().Underlying()
		if pointer, ok := inner.(*types.Pointer); ok {
			inner = pointer.Elem().Underlying()
		}
		if embedded, ok := inner.(*types.Struct); ok && field.Embedded() {
			d.declareFields(owner, embedded, seen)
		}
	}
}

// typeParameters spells a list as it is declared, and as a method's receiver repeats it.
func (d *describer) typeParameters(list *types.TypeParamList) (declared, used string) {
	if list.Len() == 0 {
		return "", ""
	}
	for p := range list.TypeParams() {
		declared += p.Obj().Name() + " " + d.spell(p.Constraint()) + ","
		used += p.Obj().Name() + ","
	}
	return "[" + declared + "]", "[" + used + "]"
}
