PYTHON ?= python3
BIN := .venv/bin

.PHONY: book pdf serve test quick released seeds reruns family lab benchmark install lint-js sweep live-benchmark front-page

book: install
	$(BIN)/python book/build.py site

pdf: install
	$(BIN)/python book/build.py pdf

serve: install
	test -f _build/html/index.html || $(BIN)/python book/build.py site
	$(BIN)/python book/build.py serve

test: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/python -m compileall -q lri lribook
	LRI_PROGRESS=0 $(BIN)/python tests/compile_loops.py & $(BIN)/mypy && wait $$!
	$(BIN)/pytest -n 2

quick: install
	$(BIN)/pytest -n 2 lri README.md book/*.md tests/test_lri

released: install
	$(BIN)/python tests/released.py run

lab: install
	$(BIN)/python book/build.py lab

seeds: install
	$(BIN)/python book/build.py check --seeds 1 2 3 4 5

reruns: install
	$(BIN)/python book/build.py check --ci --reruns

family: install
	LRI_PROGRESS=0 $(BIN)/python tests/family.py

benchmark: install
	$(BIN)/python -m pip install --quiet rkstiff==1.0.2
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m lribook.benchmark # idle threads count as processor time
	$(BIN)/python tests/release_speed.py

sweep: install
	$(BIN)/pytest -n 2 tests/test_live/sweep.py

live-benchmark: book
	$(BIN)/python -m lribook.benchmark.browser _build/html

front-page: book
	$(BIN)/python -m lribook.benchmark.browser _build/html --picture book/front-page.png

lint-js: book/node_modules/.package-lock.json
	npm --prefix book run lint

book/node_modules/.package-lock.json: book/package-lock.json
	npm --prefix book ci

install: .venv/installed

.venv/installed: requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt
	touch $@
