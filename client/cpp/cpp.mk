# The C++ client's targets. The top-level Makefile includes this file after client/python/python.mk.

CPP_BUILD := .cache/cpp
CPP_JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
CPP_PACKAGES := g++ cmake ninja-build libgrpc++-dev libprotobuf-dev protobuf-compiler protobuf-compiler-grpc \
	libgtest-dev openssl clang-tidy
CPP_PROGRAMS := $(filter-out %_test.cc,$(wildcard client/cpp/tests/*.cc client/cpp/examples/*.cc))

.PHONY: cpp-packages test-cpp lint-cpp

cpp-packages:
	@client/cpp/need-packages.sh $(CPP_PACKAGES)

# With no optimization and no debug information, the build is quickest.
$(CPP_BUILD)/build.ninja: client/cpp/cpp.mk | cpp-packages
	cmake -S client/cpp -B $(@D) -G Ninja --log-level=WARNING -DCMAKE_BUILD_TYPE=None -DCMAKE_CXX_STANDARD=17 \
		-DCMAKE_CXX_EXTENSIONS=OFF -DCMAKE_EXPORT_COMPILE_COMMANDS=ON \
		-DSEIFERT_BUILD_TESTS=ON -DSEIFERT_BINARY=$(abspath bin/seifert)

test-cpp: $(CPP_BUILD)/build.ninja bin/seifert .cache/python/newest/installed
	cmake --build $(CPP_BUILD) --parallel $(CPP_JOBS)
	ctest --test-dir $(CPP_BUILD) --output-on-failure
	PYTHONPATH=client/python/tests FIT_FILES=$(abspath $(CPP_BUILD))/tests/fit_files $(call pytest,newest) client/cpp/tests

lint-cpp: $(CPP_BUILD)/build.ninja
	cmake --build $(CPP_BUILD) --target seifert_stubs
	printf '%s\n' '--checks=clang-analyzer-* $(CPP_BUILD)/lint/UnifiedSource.cc' $(CPP_BUILD)/lint/tests.cc $(CPP_PROGRAMS) | \
		xargs -L 1 -P $(CPP_JOBS) clang-tidy --quiet --config-file=client/cpp/.clang-tidy -p $(CPP_BUILD)
