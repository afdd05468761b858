# A thin layer over CMake. Each target first installs, or names, the packages that it lacks.
BUILD ?= build
SANITIZE_BUILD ?= build-sanitize
FUZZ_BUILD ?= build-fuzz
FUZZ_SECONDS ?= 300
FUZZ_TARGETS ?=
AARCH64_BUILD ?= build-aarch64
PREFIX ?= /usr/local
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
CMAKE_OPTIONS ?=

# CMake reads this only for a new build folder. Ninja is quicker, but not needed.
ifneq ($(shell command -v ninja),)
export CMAKE_GENERATOR ?= Ninja
endif

# $(call build,FOLDER,OPTIONS,TARGET). CMake's own make must not inherit this one's job server.
define build
@cmake -S . -B $(1) $(CMAKE_OPTIONS) $(2) --log-level=WARNING
@MAKEFLAGS=--no-print-directory cmake --build $(1) --parallel $(JOBS) --target $(3)
endef

.PHONY: all demo install package test test-aarch64 sanitize fuzz lint bench clean
.NOTPARALLEL:

all:
	@scripts/install-packages build
	$(call build,$(BUILD),,ferrite manual)

demo: all
	$(BUILD)/ferrite asm examples/demo.asm --format ipl -o $(BUILD)/demo.ipl
	$(BUILD)/ferrite ipl $(BUILD)/demo.ipl --batch

install: all
	cmake --install $(BUILD) --prefix "$(PREFIX)"

package: all
	@scripts/install-packages package
	cpack --config $(BUILD)/CPackConfig.cmake -B $(BUILD)

test:
	@scripts/install-packages build test
	$(call build,$(BUILD),-DFERRITE_TESTS=ON,all)
	@python3 tests/run.py --jobs $(JOBS) $(BUILD)

test-aarch64:
	@scripts/install-packages build aarch64
	@scripts/fetch-sysroot arm64 $(AARCH64_BUILD)/sysroot
	$(call build,$(AARCH64_BUILD),-DFERRITE_TESTS=ON -DCMAKE_TOOLCHAIN_FILE=packaging/aarch64.cmake,all)
	cd $(AARCH64_BUILD) && ctest --parallel $(JOBS) --output-on-failure --exclude-regex engines_test

sanitize:
	@scripts/install-packages build test
	$(call build,$(SANITIZE_BUILD),-DFERRITE_TESTS=ON -DFERRITE_SANITIZE=ON,all)
	@python3 tests/run.py --jobs $(JOBS) $(SANITIZE_BUILD) --omit $(OMIT)

fuzz:
	@scripts/install-packages build test fuzz
	$(call build,$(FUZZ_BUILD),-DCMAKE_C_COMPILER=clang -DFERRITE_TESTS=ON -DFERRITE_FUZZ=ON,fuzz)
	@python3 tests/fuzz/run.py --seconds $(FUZZ_SECONDS) $(FUZZ_BUILD) $(FUZZ_TARGETS)

lint:
	@scripts/install-packages build test lint
	@cmake -S . -B $(BUILD) $(CMAKE_OPTIONS) -DFERRITE_TESTS=ON --log-level=WARNING
	@scripts/lint $(BUILD) $(JOBS)

bench: all
	@scripts/install-packages bench
	FERRITE=$(BUILD)/ferrite python3 bench/run.py $(BENCH_OPTIONS)
	FERRITE=$(BUILD)/ferrite python3 bench/engines.py
	FERRITE=$(BUILD)/ferrite python3 bench/history.py
	FERRITE=$(BUILD)/ferrite python3 bench/sizes.py
	FERRITE=$(BUILD)/ferrite python3 bench/web.py

clean:
	rm -rf $(BUILD) $(SANITIZE_BUILD) $(FUZZ_BUILD) $(AARCH64_BUILD)
