PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

NATIVE := picatlite/engine/native
C_FILES := $(sort $(shell find $(NATIVE) -name "*.c" -o -name "*.h" -o -name "*.inc"))
BUILD := $(BIN)/python $(NATIVE)/building/build.py
WARNINGS := -Wall -Wextra -Wshadow -Werror
PYTHON_HEADERS = $(shell $(BIN)/python -c "import sysconfig; print(sysconfig.get_path('include'))")

.PHONY: run test lint sanitize fuzz bench ipc14 reference

run: $(VENV)/.built
	$(BIN)/picatlite --version
	$(BIN)/picatlite programs/ipc14/transport.pi programs/ipc14/instances/transport.pddl

# ENGINE=python or ENGINE=native chooses the engine for the tests that do not try both.
test: $(VENV)/.installed-dev $(VENV)/.built
	PICATLITE_ENGINE=$(ENGINE) $(BIN)/pytest -q -n auto --dist worksteal

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/mypy --strict picatlite
	$(BIN)/clang-format --dry-run --Werror $(C_FILES)

# The machine as a compiler without computed `goto` sees it, and then as it is usually built.
.PHONY: lint-c
lint-c: $(VENV)/.installed-dev
	$(BUILD) $(WARNINGS) -DPICATLITE_PLAIN_SWITCH
	$(BUILD) $(WARNINGS)
	mkdir -p build
	$(BUILD) --opcode-table > build/opcode_table.h
	printf '%s\n' $(filter %.c,$(C_FILES)) | xargs -P 4 -I FILE $(BIN)/clang-tidy --quiet FILE -- \
	-std=c11 -I$(NATIVE) -Ibuild -isystem $(PYTHON_HEADERS)

# The sanitizers can check only what is really freed, so the machine's pools and Python's are off.
# The usual build is then put back, and test_leaks.py counts its blocks and references.
sanitize: $(VENV)/.installed-dev
	rm -f $(VENV)/.built
	$(BUILD) -fsanitize=address,undefined -fno-sanitize-recover=all -g -O1 -DPOOL_LIMIT=0
	LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CC) -print-file-name=libstdc++.so)" \
	ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1:malloc_context_size=0:$$ASAN_OPTIONS \
	PYTHONMALLOC=malloc PICATLITE_ENGINE=native $(BIN)/pytest -q -n auto $(TESTS); \
	status=$$?; $(MAKE) $(VENV)/.built; exit $$status
	$(BIN)/pytest -q tests/native/test_leaks.py

FUZZ_EXAMPLES ?= 20000
fuzz: $(VENV)/.installed-dev $(VENV)/.built
	FUZZ_EXAMPLES=$(FUZZ_EXAMPLES) $(BIN)/pytest -q -n auto tests/properties tests/native/test_kernels.py \
	tests/compiler/test_abilities.py tests/test_packaging.py tests/solver tests/constraints

bench: $(VENV)/.installed-dev $(VENV)/.built
	$(BIN)/python programs/benchmarks/compare.py
	$(BIN)/python programs/benchmarks/models.py
	$(BIN)/python programs/benchmarks/scaling.py
	$(BIN)/python programs/benchmarks/changing_facts.py
	$(BIN)/python programs/benchmarks/editing.py

ipc14: $(VENV)/.built
	$(BIN)/python programs/ipc14/table.py $(OPTIONS)

reference: $(VENV)/.installed
	$(BIN)/python -m picatlite.reference > docs/library.md

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable . setuptools
	$(BIN)/python -m compileall -q picatlite
	touch $@ $(VENV)/.built

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	$(BIN)/python -m compileall -q picatlite
	touch $@ $(VENV)/.installed $(VENV)/.built

# The install builds the native machine. This builds it again when its sources have changed.
$(VENV)/.built: $(C_FILES) $(NATIVE)/opcodes.py $(NATIVE)/building/build.py | $(VENV)/.installed
	$(BUILD) --if-possible
	touch $@
