package review

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os/exec"
	"path"
	"path/filepath"
	"strings"
)

// git runs the program in a folder. Its error is the first line of what git said.
func git(dir string, out io.Writer, args ...string) error {
	var said strings.Builder
	cmd := exec.Command("git", append([]string{"--literal-pathspecs"}, args...)...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, out, &said
	err := cmd.Run()
	if line, _, _ := strings.Cut(said.String(), "\n"); err != nil && line != "" {
		return errors.New(strings.TrimPrefix(line, "fatal: "))
	}
	return err
}

func gitText(dir string, args ...string) (string, error) {
	var out strings.Builder
	err := git(dir, &out, args...)
	return strings.TrimRight(out.String(), "\r\n"), err
}

// fromGit reads REVISION:PATH, or a revision's version of the path usual. The word is no file, as notFile says.
func (f *Finder) fromGit(word, usual string, notFile error) (Source, error) {
	if pathErr, ok := errors.AsType[*fs.PathError](notFile); ok {
		notFile = pathErr.Err
	}
	revision, target, hasPath := strings.Cut(word, ":")
	dir := "."
	if !hasPath {
		dir, target = filepath.Dir(usual), filepath.Base(usual) // which may lie in another repository
	}
	tree, err := gitText(dir, "rev-parse", "--verify", "--end-of-options", revision+"^{tree}")
	if err != nil && IsCompared(word) && !hasPath {
		return Source{}, fmt.Errorf("%s: %w", word, notFile)
	}
	if err != nil {
		return Source{}, fmt.Errorf("%s: %w, and it is not a git revision either (git: %w)", word, notFile, err)
	}
	prefix, err := gitText(dir, "rev-parse", "--show-prefix")
	if err != nil {
		return Source{}, err
	}
	near := filepath.Join(dir, target)
	if !hasPath {
		word += ":" + filepath.ToSlash(usual)
	}
	// The path is taken from the working directory and else, as git does, from the top of the repository.
	for _, inTree := range []string{path.Join(prefix, filepath.ToSlash(target)), path.Clean(filepath.ToSlash(target))} {
		source, err := f.fromTree(dir, tree, inTree, word)
		source.near = near
		if err != nil || source.File != nil || len(source.Files) > 0 || !hasPath {
			return source, err
		}
	}
	return Source{}, fmt.Errorf("%s: there is no golden at that path in %s", word, revision)
}

// fromTree copies the file or the folder at a path from the top of a tree. A path that is absent is an empty folder.
func (f *Finder) fromTree(dir, tree, target, name string) (Source, error) {
	source := Source{Name: name, Files: map[string]File{}}
	listing, err := gitText(dir, "ls-tree", "-r", "-z", "--full-tree", "--name-only", tree, "--", target)
	if err != nil {
		return source, fmt.Errorf("%s: %w", name, err)
	}
	for listed := range strings.SplitSeq(listing, "\x00") {
		inside := strings.TrimPrefix(listed, target+"/")
		if listed == target {
			inside = ""
		} else if !IsCompared(listed) {
			continue
		}
		// The filters fetch what Git LFS keeps.
		file, err := f.copyOf(path.Join(name, inside), func(w io.Writer) error {
			return git(dir, w, "cat-file", "--filters", tree+":"+listed)
		})
		if err != nil {
			return source, err
		}
		if inside == "" {
			return Source{Name: name, File: &file}, nil
		}
		source.Files[inside] = file
	}
	return source, nil
}
