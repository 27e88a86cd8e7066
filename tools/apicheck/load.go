package main

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"go/token"
	"go/types"
	"io"
	"strings"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/gcexportdata"
	"golang.org/x/tools/go/packages"
)

// readRecord reads what "apidiff -m -w" wrote: a zip archive in which the entry "module" holds the
// module's path, and each entry PATH.x the export data of one package.
func readRecord(path string) (*apidiff.Module, error) {
	archive, err := zip.OpenReader(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	defer archive.Close()

	module := &apidiff.Module{}
	files := token.NewFileSet()
	imports := map[string]*types.Package{} // shared, so that a type is one object in all packages
	for _, entry := range archive.File {
		data, err := readEntry(entry)
		if err != nil {
			return nil, fmt.Errorf("%s: %s: %w", path, entry.Name, err)
		}
		if entry.Name == "module" {
			module.Path = string(data)
			continue
		}
		pkg, err := gcexportdata.Read(bytes.NewReader(data), files, imports, strings.TrimSuffix(entry.Name, ".x"))
		if err != nil {
			return nil, fmt.Errorf("%s: %s: %w", path, entry.Name, err)
		}
		module.Packages = append(module.Packages, pkg)
	}
	if module.Path == "" || len(module.Packages) == 0 {
		return nil, fmt.Errorf("%s records no module", path)
	}
	return module, nil
}

func readEntry(entry *zip.File) ([]byte, error) {
	r, err := entry.Open()
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return io.ReadAll(r)
}

// loadModule returns the types of all packages of the module in folder.
func loadModule(folder string) (*apidiff.Module, error) {
	config := &packages.Config{
		Dir:  folder,
		Mode: packages.NeedName | packages.NeedTypes | packages.NeedImports | packages.NeedModule,
	}
	loaded, err := packages.Load(config, "./...")
	if err != nil {
		return nil, err
	}
	module := &apidiff.Module{}
	var failures []error
	for _, pkg := range loaded {
		for _, failure := range pkg.Errors {
			failures = append(failures, failure)
		}
		module.Packages = append(module.Packages, pkg.Types)
	}
	if len(failures) > 0 {
		return nil, errors.Join(failures...)
	}
	if len(loaded) == 0 || loaded[0].Module == nil {
		return nil, fmt.Errorf("%s holds no module", folder)
	}
	module.Path = loaded[0].Module.Path
	return module, nil
}

// isInternal reports whether other modules are kept from importing pkg.
func isInternal(pkg *types.Package) bool {
	return pkg != nil && strings.Contains(pkg.Path()+"/", "/internal/")
}
