// Goapi holds the exported Go names of the module in the working directory to those of a release.
//
//	goapi -write FILE    describes the module
//	goapi FILE           lists the changes that would break a program written against that description
//
// The comparison is apidiff's. By itself apidiff rejects a type that has moved to another package and left
// an alias behind, although every program still compiles. So each side is first written out as a single
// package, within which apidiff follows aliases.
package main

import (
	"errors"
	"flag"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"

	"golang.org/x/exp/apidiff"
)

func main() {
	write := flag.Bool("write", false, "write the description instead of checking against it")
	flag.Parse()
	if err := run(flag.Arg(0), *write); err != nil {
		fmt.Fprintln(os.Stderr, "goapi:", err)
		os.Exit(1)
	}
}

func run(path string, write bool) error {
	m, err := loadModule()
	if err != nil {
		return err
	}
	current, err := describe(m)
	if err != nil {
		return err
	}
	if write {
		return os.WriteFile(path, current, 0o666)
	}
	released, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	before, err := typeCheck(released, m.importer)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	after, err := typeCheck(current, m.importer)
	if err != nil {
		return fmt.Errorf("the description of this tree: %w", err)
	}
	var breaks []error
	for _, change := range apidiff.Changes(before, after).Changes {
		if !change.Compatible {
			breaks = append(breaks, errors.New("  "+change.Message))
		}
	}
	if breaks != nil {
		return fmt.Errorf("these changes break the released Go API (Engine_Fit stands for engine.Fit):\n%w", errors.Join(breaks...))
	}
	return nil
}

func typeCheck(source []byte, importer types.Importer) (*types.Package, error) {
	positions := token.NewFileSet()
	file, err := parser.ParseFile(positions, "api.go", source, 0)
	if err != nil {
		return nil, err
	}
	config := types.Config{Importer: importer, IgnoreFuncBodies: true}
	return config.Check("api", positions, []*ast.File{file}, nil)
}
