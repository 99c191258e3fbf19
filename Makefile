PYTHON ?= python3
VENV ?= .venv
# A run never overwrites another, so each gets its own folder.
ifndef OUT
OUT := runs/$(shell date +%Y%m%d-%H%M%S)
endif

.PHONY: run test lint

run: $(VENV)/.installed
	$(VENV)/bin/lotsmith evolve --out $(OUT) --time-limit 60

test: $(VENV)/.installed
	$(VENV)/bin/python -m pytest

# mypy knows nothing of the package mapping in pyproject.toml, so it gets a tree of links.
lint: $(VENV)/.installed
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	mkdir -p $(VENV)/typing/lotsmith
	for name in datasets heuristics fitness evolve cli; do \
		ln -sfn "$(CURDIR)/$$name" $(VENV)/typing/lotsmith/$$name; done
	cd $(VENV)/typing && MYPYPATH=. ../bin/mypy --config-file "$(CURDIR)/pyproject.toml" --strict -p lotsmith

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(VENV)/bin/python -m pip install --quiet --editable ".[dev]"
	touch $@
