package check

import (
	"strings"

	"github.com/skanren/skanren/frontend/core"
	"github.com/skanren/skanren/frontend/internal/syntax"
	"github.com/skanren/skanren/frontend/source"
)

// A relationDecl is a defrel or deffacts form.
type relationDecl struct {
	*core.Relation
	graphNode
	scope     typeScope
	goals     syntax.Nodes
	facts     *factsDecl
	malformed bool // its parameters are not known, so calls of it are not checked
}

// A body is the variables of the relation or query being checked.
type body struct {
	typeScope *typeScope
	variables []*variable // numbered as in the relation's Vars
	scope     map[string]*variable
	wildcards []int       // the _s of the innermost goal
	goals     []core.Goal // a stack of the goals of unfinished conjs and disjs
	implicit  bool        // unknown names are variables
	free      []*variable // those variables
}

// A variable is shared by its uses. Until its term has a type, typ stands for that.
type variable struct {
	name     string
	term     *core.Term
	typ      typ
	shadowed *variable
}

func (c *checker) declareRelation(form syntax.Node, head string) {
	_, rest := form.Head()
	name, _ := Defines(form)
	if name == "" {
		c.errorf(form, "%s needs a name and parameters", head).WithHint("write (%s (name (x : Type) ...) ...)", head)
		return
	}
	signature := rest.Next()
	at, params := signature, signature.Items()
	if !params.Empty() {
		at = params.Next()
	}
	decl := &relationDecl{Relation: &core.Relation{Name: name, Pos: at.Pos()}}
	switch earlier := c.relations[name]; {
	case isReserved(name):
		c.errorf(at, "%s is built in, and cannot name a relation", at)
	case earlier != nil:
		c.redefined(at, "", earlier.Pos)
	default:
		c.relations[name] = decl
	}
	if signature.Kind() != syntax.List {
		c.errorf(at, "the name and the parameters go in one list").WithHint("write (%s (%s (x : Type) ...) ...)", head, at)
		decl.malformed = true
		return
	}
	if head == "deffacts" {
		c.declareFacts(decl, form, params, rest)
	} else {
		decl.goals = rest
		params = c.quantifier(params, &decl.scope)
		decl.Vars, decl.malformed = c.bindings(unwrap(params), &decl.scope)
		decl.scope.open = false
	}
	decl.TypeParams, decl.Arity = decl.scope.params, len(decl.Vars)
	c.declared = append(c.declared, decl)
}

func (c *checker) redefined(name syntax.Node, kind string, earlier source.Pos) {
	d := c.errorf(name, "%s%s is defined twice", kind, name)
	if !c.halted {
		d.WithHint("the first definition is at %s", earlier)
	}
}

// quantifier reads any "∀ α β ." at the start of items, and returns the rest.
func (c *checker) quantifier(items syntax.Nodes, scope *typeScope) syntax.Nodes {
	if items.Empty() || items.First().Name() != "forall" && !strings.HasPrefix(items.First().Name(), "∀") {
		scope.open, scope.advice = true, "a relation's type variables must appear in the types of its parameters"
		return items
	}
	scope.advice = "list it before the dot, with the relation's other type variables"
	if items.First().Name() == "forall" {
		items.Next()
	}
	for dot := false; !dot && !items.Empty() && items.First().Kind() == syntax.Atom; {
		n := items.Next()
		var name string
		if name, dot = strings.CutSuffix(strings.TrimPrefix(n.Name(), "∀"), "."); name != "" {
			c.declareTypeVariable(scope, n, name)
		}
	}
	return items
}

// unwrap removes the one more list that may stand around parameters.
func unwrap(params syntax.Nodes) syntax.Nodes {
	if params.Len() == 1 && params.First().Kind() == syntax.List {
		if inner := params.First().Items(); inner.Empty() || inner.First().Kind() == syntax.List {
			return inner
		}
	}
	return params
}

// bindings reads (x : T) forms. It keeps what names it can of malformed ones,
// so that their uses are not errors too.
func (c *checker) bindings(items syntax.Nodes, scope *typeScope) (vars []core.Var, malformed bool) {
	vars = make([]core.Var, 0, min(items.Len(), 1024))
	seen := map[string]bool{}
	for n := range items.All() {
		if !c.spend(n, variableBytes) {
			return vars, true
		}
		name, rest := n.Head()
		if name == "" || rest.Len() != 2 || rest.Next().Name() != ":" {
			vars, malformed = append(vars, c.malformedBinding(n)...), true
			if n.Kind() != syntax.List {
				return append(vars, namesAmong(items)...), true
			}
			continue
		}
		at := n.Items().First()
		if c.checkName(at, "a variable") && seen[name] {
			c.errorf(at, "the variable %s is listed twice", at)
		}
		seen[name] = true
		vars = append(vars, core.Var{Name: name, Type: c.writtenType(rest.Next(), scope, 0)})
	}
	return vars, malformed
}

func (c *checker) malformedBinding(n syntax.Node) []core.Var {
	d := c.errorf(n, "expected a variable and its type, not %s", n)
	name, _ := n.Head()
	name, _, glued := strings.Cut(name+n.Name(), ":")
	if name == "" {
		name = "x"
	}
	if d.WithHint("write (%s : Type)", clip(name)); glued {
		d.Hint += ", with spaces around the colon"
	}
	return namesAmong(n.Items())
}

// namesAmong guesses which variables a malformed list was meant to declare.
func namesAmong(items syntax.Nodes) (vars []core.Var) {
	for n := range items.All() {
		name, _ := n.Head()
		if name, _, _ = strings.Cut(name+n.Name(), ":"); name != "" && len(vars) < maxMessages {
			vars = append(vars, core.Var{Name: name})
		}
	}
	return vars
}

// binder reads the variables of a fresh, forall or run: ((x : T) ...), or just (x : T).
func (c *checker) binder(form syntax.Node, head string, rest *syntax.Nodes) (vars []core.Var) {
	if rest.Empty() || rest.First().Kind() != syntax.List {
		c.errorf(form, "%s needs a list of variables", head).WithHint("write (%s ((x : Type) ...) goal ...)", head)
		if !rest.Empty() {
			vars = namesAmong(rest.Take(1))
		}
		return vars
	}
	whole := rest.Take(1)
	items := whole.First().Items()
	if name, after := whole.First().Head(); name != "" && !after.Empty() && after.First().Name() == ":" {
		items = whole
	}
	vars, _ = c.bindings(items, c.body.typeScope)
	return vars
}

// checkName reports whether n can name a variable or a label.
func (c *checker) checkName(n syntax.Node, role string) bool {
	switch name := n.Name(); {
	case name == "":
		c.errorf(n, "expected the name of %s, not %s", role, n)
	case name == "sole" || name == "true" || name == "false" || name == "_" || isNumeral(name):
		c.errorf(n, "%s is a value, and cannot name %s", n, role)
	default:
		return true
	}
	return false
}

func (c *checker) checkRelation(decl *relationDecl) {
	c.body.typeScope = &decl.scope
	c.bind(decl.Vars)
	goal := c.conj(decl.goals)
	if vars := c.finishBody(); !c.gathering {
		decl.Body, decl.Vars = goal, vars
	}
}

func (c *checker) newVariable(name string, t *core.Type) *variable {
	v, number := &variable{name: name}, int64(len(c.body.variables))
	if t == nil || c.body.implicit { // its term will change
		v.term = &core.Term{Op: core.Variable, Type: t, N: number}
	} else {
		v.term = c.leaf(core.Variable, t, number)
	}
	c.body.variables = append(c.body.variables, v)
	return v
}

// bind brings variables into scope, and returns their numbers.
func (c *checker) bind(vars []core.Var) []int {
	numbers := make([]int, len(vars))
	for i, declared := range vars {
		v := c.newVariable(declared.Name, declared.Type)
		numbers[i], v.shadowed, c.body.scope[v.name] = int(v.term.N), c.body.scope[v.name], v
	}
	return numbers
}

func (c *checker) unbind(numbers []int) {
	for i := len(numbers) - 1; i >= 0; i-- {
		if v := c.body.variables[numbers[i]]; v.shadowed != nil {
			c.body.scope[v.name] = v.shadowed
		} else {
			delete(c.body.scope, v.name)
		}
	}
}

// finishBody returns the variables that were made, and forgets them.
func (c *checker) finishBody() []core.Var {
	vars := make([]core.Var, len(c.body.variables))
	for _, v := range c.body.variables {
		vars[v.term.N] = core.Var{Name: v.name, Type: v.term.Type}
		delete(c.body.scope, v.name)
	}
	c.body = body{variables: c.body.variables[:0], scope: c.body.scope, goals: c.body.goals[:0]}
	return vars
}
