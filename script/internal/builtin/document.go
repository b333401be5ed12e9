package builtin

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/lumen-lights/lumen/script/internal/builtin/tint"
	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/op"
)

func kinds() []*Kind { return []*Kind{paletteKind(), imageKind(), signKind(), videoKind()} }

func (r *Row) isValue() bool { return r.Type != "" || r.Constant != nil }

// Reference returns a Markdown table for each topic.
func Reference() map[string]string {
	tables := map[string]string{}
	add := func(topic, spelling, gives, doc string) {
		if tables[topic] == "" {
			tables[topic] = "| Name | Gives | Meaning |\n|---|---|---|\n"
		}
		tables[topic] += fmt.Sprintf("| `%s` | %s | %s |\n", spelling, strings.ReplaceAll(gives, "|", " or "), doc)
	}
	for _, row := range Rows() {
		if row.isValue() {
			kind, _, _ := strings.Cut(cmp.Or(row.Type, "number"), "<")
			add(row.Topic, row.Name, kind, row.Doc)
		} else {
			add(row.Topic, row.Name+row.signature(), paramNames(row.Results), row.Doc)
		}
	}
	for _, class := range classes() {
		for _, field := range class.Fields {
			add(class.Topic, class.Prefix+field.Name, field.Type, field.Doc)
		}
	}
	for _, kind := range kinds() {
		add(kind.Topic, kind.Variable+kind.signature(), paramNames(kind.Results), kind.Doc)
		for _, field := range kind.Fields {
			add(kind.Topic, kind.Variable+"."+field.Name, field.Type, field.Doc)
		}
	}
	tables[presetTopic] = presetTable()
	return tables
}

func presetTable() string {
	table := "| Palette | Colours | Wraps |\n|---|---|---|\n"
	for _, preset := range tint.Presets() {
		wraps := ""
		if preset.Wrap {
			wraps = "yes"
		}
		table += fmt.Sprintf("| `%s` | `%s` | %s |\n", preset.Name, strings.Join(hexColors(preset), " "), wraps)
	}
	return table
}

// signature spells the parameters, with the default of each that has one.
func (r *Row) signature() string {
	var spelled []string
	for _, param := range r.Params {
		switch {
		case param.Optional && param.Type == "":
			spelled = append(spelled, param.Name+"="+lua51.FormatNumber(param.Default))
		case param.Optional:
			spelled = append(spelled, "["+param.Name+"]")
		default:
			spelled = append(spelled, param.Name)
		}
	}
	if r.Variadic {
		spelled = append(spelled, "...")
	}
	return "(" + strings.Join(spelled, ", ") + ")"
}

func paramNames(params []op.Param) string {
	names := make([]string, len(params))
	for i, param := range params {
		names[i] = param.Name
	}
	return strings.Join(names, ", ")
}

// Stubs returns the table as a definition file for the Lua language server.
func Stubs() string {
	var b strings.Builder
	b.WriteString("---@meta\n-- What lumen gives a show, for the Lua language server. " +
		"`lumen init` writes this file if it is missing.\n")
	writeTypes(&b)
	declared := map[string]bool{}
	for _, row := range Rows() {
		table, _, nested := strings.Cut(row.Name, ".")
		if table == "math" || row.Topic == loadTopic { // the server knows Lua's own
			continue
		}
		if nested && !declared[table] {
			declared[table] = true
			fmt.Fprintf(&b, "\n%s = {}\n", table)
		}
		row.writeStub(&b)
	}
	return b.String()
}

func writeTypes(b *strings.Builder) {
	fmt.Fprintf(b, "\n---@alias PaletteName \"%s\"\n", strings.Join(presetNames(), `"|"`))
	for _, class := range classes() {
		writeClass(b, class)
	}
	for _, kind := range kinds() {
		fmt.Fprintf(b, "\n---%s", kind.Doc)
		writeClass(b, Class{Name: kind.Name, Fields: kind.Fields})
		fmt.Fprintf(b, "---@overload %s\n", kind.funcType())
	}
}

func writeClass(b *strings.Builder, class Class) {
	fmt.Fprintf(b, "\n---@class %s\n", class.Name)
	for _, field := range class.Fields {
		fmt.Fprintf(b, "---@field %s %s %s\n", markOptional(field.Name, class.Optional), field.Type, field.Doc)
	}
}

func (r *Row) writeStub(b *strings.Builder) {
	fmt.Fprintf(b, "\n---%s\n", r.Doc)
	if r.isValue() {
		fmt.Fprintf(b, "---@type %s\n%s = nil\n", cmp.Or(r.Type, "number"), r.Name)
		return
	}
	if r.Hook {
		fmt.Fprintf(b, "---@type %s\n%s = nil\n", r.funcType(), r.Name)
		return
	}
	for _, param := range r.Params {
		fmt.Fprintf(b, "---@param %s %s", markOptional(param.Name, param.Optional), cmp.Or(param.Type, "number"))
		if param.Optional && param.Type == "" {
			fmt.Fprintf(b, " default %s", lua51.FormatNumber(param.Default))
		}
		b.WriteByte('\n')
	}
	for _, result := range r.Results {
		luaType := cmp.Or(result.Type, "number")
		if strings.HasPrefix(luaType, "fun(") {
			luaType = "(" + luaType + ")"
		}
		fmt.Fprintf(b, "---@return %s %s\n", luaType, result.Name)
	}
	fmt.Fprintf(b, "function %s(%s) end\n", r.Name, paramNames(r.Params))
}

// funcType spells the row as a LuaLS type.
func (r *Row) funcType() string {
	var params, results []string
	for _, param := range r.Params {
		params = append(params, markOptional(param.Name, param.Optional)+": "+cmp.Or(param.Type, "number"))
	}
	for _, result := range r.Results {
		results = append(results, markOptional(cmp.Or(result.Type, "number"), r.Hook))
	}
	return strings.TrimSuffix("fun("+strings.Join(params, ", ")+"): "+strings.Join(results, ", "), ": ")
}

func markOptional(name string, optional bool) string {
	if optional {
		return name + "?"
	}
	return name
}
