package script

import "github.com/lumen-lights/lumen/script/internal/outline"

// A survey gathers how a show uses global names. It looks ahead into the modules that are required by a literal
// name, so that a name means the same before and after they are loaded.
type survey struct {
	uses    outline.Uses
	sources map[string]string // that have been taken in, by file
}

func newSurvey() survey { return survey{uses: outline.Uses{}, sources: map[string]string{}} }

// adaptToFile fits the library to a file that is about to be loaded.
func (s *Show) adaptToFile(file, source string) {
	s.surveyFile(file, source)
	s.env.Adapt(s.vm, s.survey.uses)
}

// adaptToText does the same for text that is given to loadstring.
func (s *Show) adaptToText(source string) {
	s.surveyText(source)
	s.vm.Work(len(s.survey.uses))
	s.env.Adapt(s.vm, s.survey.uses)
}

func (s *Show) surveyFile(file, source string) {
	if known, ok := s.survey.sources[file]; !ok || known != source {
		s.survey.sources[file] = source
		s.surveyText(source)
	}
}

func (s *Show) surveyText(source string) {
	found := outline.Of(source)
	s.survey.uses.Add(found.Uses)
	for _, name := range found.Requires {
		if base, ok := modulePath(name); ok && !s.surveyModule(base+".lua") {
			s.surveyModule(base + "/init.lua")
		}
	}
}

// surveyModule reports whether the file is there. What is wrong with one is said if it is ever required.
func (s *Show) surveyModule(file string) bool {
	if source, known := s.survey.sources[file]; known || len(s.survey.sources) >= 2*maxFiles {
		return source != ""
	}
	var source string
	var err error
	s.waitFor(func() { source, err = readSource(s.folder, file) })
	s.surveyFile(file, source)
	return err == nil
}
