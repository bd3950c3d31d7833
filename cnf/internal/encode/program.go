package encode

import (
	"github.com/skanren/skanren/frontend/core"
)

// A program is the relations that the query reaches, prepared for encoding.
type program struct {
	relations map[*core.Relation]*relation
	groups    int
	factRows  int64
	bound     *core.Bound
	// listedSizes are the sizes of the types that fill a table's column well.
	// Their unknowns are one-hot, because that is what a lookup needs.
	listedSizes map[int64]bool
}

type relation struct {
	*core.Relation
	id        int
	standsFor *core.Relation // itself, or the closure whose linear form it is
	body      *goal
	places    []place // for each variable
	frameSize int
	copies    float64 // how many bodies one call comes to, if no two calls turn out the same
	leaf      bool    // it calls nothing but facts
	recurs    bool    // it is recursive, or reaches such a relation outside conditions
	bounded   bool    // it is an iterate, or reaches one
	group     *group  // nil unless it is recursive
	channels  []int   // for each parameter, the group's channel that it carries, or notCarried
	tables    *tabulation
}

// A place is where a variable's value is kept: in the frame inside depth foralls.
type place struct{ depth, slot int32 }

// A frame holds the variables of one call, or of one instance of a forall.
type frame struct {
	relation *relation
	parent   *frame
	depth    int32
	values   []*value
}

func (f *frame) slot(variable int) **value {
	at := f.relation.places[variable]
	for f.depth > at.depth {
		f = f.parent
	}
	return &f.values[at.slot]
}

func (e *Encoder) callFrame(r *relation, args []*value) *frame {
	e.countCopy(r)
	e.hold(48 + 8*r.frameSize)
	if r.frameSize == len(args) {
		return &frame{relation: r, values: args}
	}
	f := &frame{relation: r, values: make([]*value, r.frameSize)}
	copy(f.values, args)
	return f
}

func (e *Encoder) innerFrame(forall *goal, parent *frame) *frame {
	e.hold(48 + 8*forall.frameSize)
	return &frame{parent.relation, parent, parent.depth + 1, make([]*value, forall.frameSize)}
}

func newProgram() program {
	return program{relations: map[*core.Relation]*relation{}, listedSizes: map[int64]bool{}}
}

// relation prepares root and all that it reaches, unless that has been done.
func (e *Encoder) relation(root *core.Relation) *relation {
	// An attempt that is given up must not leave a relation half prepared.
	defer func(limit int64) { e.workLimit = limit }(e.workLimit)
	e.workLimit = 0
	for _, found := range core.Groups(root) {
		if e.relations[found.Relations[0]] != nil {
			continue
		}
		var members []*relation
		for _, r := range found.Relations {
			e.relations[r] = &relation{Relation: r, id: len(e.relations), standsFor: r, recurs: found.Recursive, bounded: r.Bound != nil}
			members = append(members, e.relations[r])
			if e.bound == nil {
				e.bound = r.Bound
			}
		}
		for _, r := range members {
			e.prepare(r)
		}
		if found.Recursive {
			newGroup(e.groups, members)
			e.groups++
		}
	}
	return e.relations[root]
}

func (e *Encoder) prepare(r *relation) {
	r.places, r.leaf, r.copies = make([]place, len(r.Vars)), true, 1
	p := preparer{Encoder: e, relation: r}
	args := make([]*core.Term, r.Arity)
	for i := range args {
		args[i] = r.Var(i)
		p.declare(i)
	}
	if r.Facts != nil {
		e.factRows += int64(r.Facts.Rows)
		r.body = lookup(e.newTable(termTypes(args), r.Facts.Rows, r.Facts.Cells), args)
	} else {
		r.body = p.goal(r.Body)
	}
	r.frameSize = int(p.next.slot)
	r.recurs = r.recurs || r.body.recurs
}

func termTypes(terms []*core.Term) []*core.Type {
	types := make([]*core.Type, len(terms))
	for i, term := range terms {
		types[i] = term.Type
	}
	return types
}
