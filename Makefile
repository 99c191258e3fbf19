PYTHON ?= python3
VENV ?= .venv
# A run never overwrites another, so each gets its own folder.
ifndef OUT
OUT := runs/$(shell date +%Y%m%d-%H%M%S)
endif

# The tests start many processes, and without bytecode each takes seconds longer.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test lint docs record test-lowest test-installs

run: $(VENV)/.installed
	$(VENV)/bin/lotsmith evolve --out $(OUT) --time-limit 60

test: $(VENV)/.installed
	$(VENV)/bin/python -m pytest -n 2 $(TESTS)

# mypy knows nothing of the package mapping in pyproject.toml, so it gets a tree of links.
lint: $(VENV)/.installed
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	mkdir -p $(VENV)/typing/lotsmith
	ln -sf "$(CURDIR)/package/__init__.py" $(VENV)/typing/lotsmith/
	for name in datasets heuristics fitness evolve cli; do \
		ln -sfn "$(CURDIR)/$$name" $(VENV)/typing/lotsmith/$$name; done
	cd $(VENV)/typing && MYPYPATH=. ../bin/mypy --config-file "$(CURDIR)/pyproject.toml" --strict -p lotsmith

docs: $(VENV)/.installed
	$(VENV)/bin/mkdocs build

record: $(VENV)/.installed
	$(VENV)/bin/python tools/record_release.py

# Not editable, or the two versions of numba would overwrite each other's machine code.
test-lowest: $(VENV)/.installed
	$(VENV)/bin/uv venv --quiet --clear --python $(PYTHON) build/lowest
	$(VENV)/bin/uv pip install --quiet --python build/lowest --resolution lowest-direct \
		--requirements pyproject.toml --all-extras
	$(VENV)/bin/uv pip install --quiet --python build/lowest --no-deps --reinstall .
	build/lowest/bin/python -m pytest -n 2 $(TESTS)

test-installs: $(VENV)/.installed
	$(VENV)/bin/python tools/try_installs.py --python $(PYTHON)

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(VENV)/bin/python -m pip install --quiet --editable ".[dev]"
	touch $@
