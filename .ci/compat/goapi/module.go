package main

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
)

const modulePrefix = "seifert/"

// module gives access to the compiled packages of the module and of its dependencies.
type module struct {
	importer types.Importer
	// public lists the packages that a program outside the module can import.
	public []string
}

func loadModule() (*module, error) {
	list := exec.Command("go", "list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Name}} {{.Export}}", "./...")
	list.Stderr = os.Stderr
	out, err := list.Output()
	if err != nil {
		return nil, fmt.Errorf("go list: %w", err)
	}
	m, compiled := new(module), map[string]string{}
	for line := range strings.Lines(string(out)) {
		words := strings.SplitN(strings.TrimSuffix(line, "\n"), " ", 3)
		path, name := words[0], words[1]
		compiled[path] = words[2]
		if isHandWritten(path) && !isInternal(path) && name != "main" && compiled[path] != "" {
			m.public = append(m.public, path)
		}
	}
	slices.Sort(m.public)
	m.importer = importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(compiled[path])
	})
	return m, nil
}

// isHandWritten leaves out other modules, and the generated code, which buf breaking guards.
func isHandWritten(path string) bool {
	return strings.HasPrefix(path, modulePrefix) && !strings.HasPrefix(path, modulePrefix+"gen/")
}

func isInternal(path string) bool { return strings.Contains(path+"/", "/internal/") }
