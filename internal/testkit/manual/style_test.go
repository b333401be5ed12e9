package manual

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"testing"

	"github.com/lumen-lights/lumen/internal/testkit/needs"
)

// The head of an if may declare what it tests. Any other statement there is easy to read past.
func TestNoIfHidesAnEffect(t *testing.T) {
	files, ifs := token.NewFileSet(), 0
	err := filepath.WalkDir(needs.Root(t), func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".go" {
			return err
		}
		file, err := parser.ParseFile(files, path, nil, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		for node := range ast.Preorder(file) {
			stmt, ok := node.(*ast.IfStmt)
			if !ok || stmt.Init == nil {
				continue
			}
			ifs++
			if assign, ok := stmt.Init.(*ast.AssignStmt); !ok || assign.Tok != token.DEFINE {
				t.Errorf("%s: put the statement on a line of its own, before the if", files.Position(stmt.Pos()))
			}
		}
		return nil
	})
	if err != nil || ifs == 0 {
		t.Fatalf("looked at %d statements: %v", ifs, err)
	}
}
