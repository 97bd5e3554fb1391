# `make` builds the development and checks that its theorems rest on no axiom.

SOURCES := $(wildcard model/*.v passes/*.v proofs/*.v)
THEOREMS := proofs/Assumptions.v
COQC := coqc -q -R . Lockstep

all: assumptions

build: $(filter-out proofs/Assumptions.vo,$(SOURCES:.v=.vo))

%.vo: %.v
	$(COQC) $< >/dev/null

# An axiom or an admitted proof turns one of the expected answers into a list of assumptions.
assumptions: build
	@! grep -nwE 'Admitted|Axioms?|Parameters?|Conjecture' $(SOURCES)
	@report=$$($(COQC) $(THEOREMS)) && echo "$$report" && \
	  test "$$report" = "$$(sed -n 's/^Print Assumptions .*/Closed under the global context/p' $(THEOREMS))"

.depend: $(SOURCES)
	coqdep -R . Lockstep $^ >$@

clean:
	rm -f .depend .lia.cache */*.vo */*.vo[ks] */*.glob */.*.aux

ifneq ($(MAKECMDGOALS),clean)
include .depend
endif

.PHONY: all build assumptions clean
.DELETE_ON_ERROR:
