package layout

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/lumen-lights/lumen/internal/base/logging"
)

const formatXLights = "xLights custom model"

// An xmlElement is a start tag, with its name and those of its attributes in lower case.
type xmlElement struct {
	tag        string
	line       int
	attributes map[string]string
}

// An xmlModel is a model of any kind.
type xmlModel struct {
	xmlElement
	subModels []xmlElement
}

func (e xmlElement) name() string { return e.attributes["name"] }

func (e xmlElement) isCustom() bool {
	return e.attributes["custommodel"]+e.attributes["custommodelcompressed"] != ""
}

// kind returns "" for what is no model. A show states the kind, and an exported model has it in its tag.
func (e xmlElement) kind() string {
	prefix, isModel := strings.CutSuffix(e.tag, "model")
	switch {
	case e.isCustom():
		return "Custom"
	case !isModel || prefix == "sub":
		return ""
	}
	return cmp.Or(e.attributes["displayas"], prefix)
}

// chooseModel returns the only model, or else the one that the options name.
func (im *importer) chooseModel(models []xmlModel) (xmlModel, error) {
	wanted, chosen := im.opts.Model, 0
	switch {
	case len(models) == 0:
		return xmlModel{}, im.errorf(0, "this XML holds no xLights model; export one with Export xLights Model")
	case wanted != "":
		chosen = slices.IndexFunc(models, func(m xmlModel) bool { return m.name() == wanted })
		if chosen < 0 {
			chosen = slices.IndexFunc(models, func(m xmlModel) bool { return strings.EqualFold(m.name(), wanted) })
		}
		if chosen < 0 {
			return xmlModel{}, im.errorf(0, "there is no model named %.60q; the file holds %s", wanted, listed(models))
		}
	case len(models) > 1:
		return xmlModel{}, im.errorf(0, "this xLights show holds %d models: %s; choose a custom one "+
			"(model in [layout], or --model), or give each a [[layout.part]]", len(models), listed(models))
	}
	model := models[chosen]
	switch {
	case model.isCustom():
		return model, nil
	case strings.EqualFold(model.kind(), "custom"):
		return model, im.errorf(model.line, "the custom model %.60q has no nodes", model.name())
	}
	return model, im.errorf(model.line, "the model %.60q is of the kind %.40q, and lumen reads only custom models; "+
		"in xLights, use Export as Custom xLights Model", model.name(), model.kind())
}

// listed names models with their kinds, the custom ones first.
func listed(models []xmlModel) string {
	const longestList = 40
	var custom, others []string
	for _, m := range models {
		if text := fmt.Sprintf("%.60q (%.40s)", m.name(), logging.Printable(m.kind())); m.isCustom() {
			custom = append(custom, text)
		} else {
			others = append(others, text)
		}
	}
	all := append(custom, others...)
	if len(all) > longestList {
		all = append(all[:longestList], fmt.Sprintf("and %d more", len(all)-longestList))
	}
	return strings.Join(all, ", ")
}

func (im *importer) readXLights(text string) error {
	im.source.Format, im.inCells = formatXLights, true
	im.opts.Up = cmp.Or(im.opts.Up, "-y")
	models, err := im.scanXML(text)
	if err != nil {
		return err
	}
	chosen, err := im.chooseModel(models)
	if err != nil {
		return err
	}
	model := &customModel{importer: im, line: chosen.line, repeated: map[int]bool{}}
	if compressed := chosen.attributes["custommodelcompressed"]; strings.TrimSpace(compressed) != "" {
		err = model.readCompressed(compressed)
	} else {
		err = model.readCells(chosen.attributes["custommodel"])
	}
	if err != nil {
		return err
	}
	if len(model.repeated) > 0 {
		im.notef("nodes in more than one cell: %d; each takes its first", len(model.repeated))
	}
	return im.readSubModels(chosen.subModels)
}

func (im *importer) scanXML(text string) (models []xmlModel, err error) {
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	decoder.Strict = false // xLights writes a bare & in names
	for {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return models, nil
		}
		if err != nil {
			line, _ = decoder.InputPos()
			if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
				err = errors.New(syntax.Msg)
			}
			return nil, im.errorf(line, "this is not valid XML: %v; export the model again", err)
		}
		start, ok := token.(xml.StartElement)
		if !ok {
			continue
		}
		element := xmlElement{strings.ToLower(start.Name.Local), line, map[string]string{}}
		for _, attribute := range start.Attr {
			element.attributes[strings.ToLower(attribute.Name.Local)] = attribute.Value
		}
		if element.kind() != "" {
			models = append(models, xmlModel{xmlElement: element})
		} else if element.tag == "submodel" && len(models) > 0 {
			owner := &models[len(models)-1]
			owner.subModels = append(owner.subModels, element)
		}
	}
}

// A customModel ignores the size that its file declares, which is often wrong.
type customModel struct {
	*importer
	line     int
	repeated map[int]bool
}

// readCells reads layers split by "|", rows by ";" and columns by ",".
func (m *customModel) readCells(cells string) error {
	var at Point
	for {
		end := strings.IndexAny(cells, ",;|")
		if end < 0 {
			return m.placeNode(cells, at)
		}
		if err := m.placeNode(cells[:end], at); err != nil {
			return err
		}
		switch cells[end] {
		case ',':
			at.X++
		case ';':
			at = Point{Y: at.Y + 1, Z: at.Z}
		default:
			at = Point{Z: at.Z + 1}
		}
		cells = cells[end+1:]
	}
}

// readCompressed reads "node,row,column[,layer]" entries split by ";".
func (m *customModel) readCompressed(entries string) error {
	for entry := range strings.SplitSeq(entries, ";") {
		if strings.TrimSpace(entry) == "" {
			continue
		}
		fields := strings.SplitN(entry, ",", 4)
		var cell []float64
		for _, field := range fields[1:] {
			if n, err := strconv.ParseUint(strings.TrimSpace(field), 10, 31); err == nil {
				cell = append(cell, float64(n))
			}
		}
		if len(cell) < 2 || len(cell) != len(fields)-1 {
			return m.errorf(m.line, "CustomModelCompressed has the entry %.40q, "+
				"but each must be node,row,column or node,row,column,layer", entry)
		}
		cell[0], cell[1] = cell[1], cell[0]
		if err := m.placeNode(fields[0], pointOf(cell)); err != nil {
			return err
		}
	}
	return nil
}

func (m *customModel) placeNode(text string, at Point) error {
	text = strings.TrimSpace(text)
	if text == "" {
		return nil
	}
	node, err := strconv.ParseInt(text, 10, 32)
	if err != nil || node > MaxPixels {
		return m.errorf(m.line, "row %.0f, column %.0f holds %.20q, but must be empty or a node from 1 to %d",
			at.Y+1, at.X+1, text, MaxPixels)
	}
	if node < 1 {
		return nil
	}
	if slot := m.slot(int(node) - 1); slot.placed() {
		m.repeated[int(node)] = true
	} else {
		*slot = at
	}
	return nil
}

// readSubModels makes a group of each. Like xLights, it passes over nodes that the model lacks.
func (im *importer) readSubModels(subModels []xmlElement) error {
	members := 0
	for _, sub := range subModels {
		g := group{name: sub.attributes["name"]}
		if strings.EqualFold(sub.attributes["type"], "subbuffer") {
			im.notef("the sub-model %.60q is an area, not a list of nodes, so it is not a group", g.name)
			continue
		}
		for n := range len(sub.attributes) {
			for item := range strings.SplitSeq(sub.attributes["line"+strconv.Itoa(n)], ",") {
				first, last, ok := parseRange(item)
				if !ok && strings.TrimSpace(item) != "" {
					return im.errorf(sub.line, "the sub-model %.60q lists %.20q, "+
						"which is not a node or a range of nodes",
						g.name, item)
				}
				if count := len(im.points); max(first, last) >= 1 && min(first, last) <= count && count > 0 {
					g.indexes = appendRange(g.indexes, min(max(first, 1), count)-1, min(max(last, 1), count)-1)
				}
				if members+len(g.indexes) > maxListed {
					return im.errorf(sub.line, "the sub-models list more than the limit of %d nodes in all", maxListed)
				}
			}
		}
		members += len(g.indexes)
		im.groups = append(im.groups, g)
	}
	return nil
}
