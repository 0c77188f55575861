find_package(GTest REQUIRED)
if(NOT SEIFERT_BINARY)
  message(FATAL_ERROR "Set SEIFERT_BINARY to the seifert command, which the tests run as their server.")
endif()

# For test_across_languages.py.
add_executable(fit_files fit_files.cc)
target_link_libraries(fit_files PRIVATE Seifert::seifert)

set(consumer_dir "${CMAKE_CURRENT_BINARY_DIR}/consumer")
add_executable(client_test client_test.cc dataset_test.cc)
set_target_properties(client_test PROPERTIES UNITY_BUILD ON)
target_link_libraries(client_test PRIVATE Seifert::seifert GTest::gtest_main)
target_compile_definitions(client_test PRIVATE
  SEIFERT_BINARY="${SEIFERT_BINARY}" EXAMPLE_BINARY="$<TARGET_FILE:acquire>" CONSUMER_BINARY="${consumer_dir}/build/hopf")

# clang-tidy spends most of its time in the headers, so it too reads several files as one unit. These
# are never built. Its analyzer looks into included files only from a unit that is named so.
function(lint_unit name folder pattern)
  file(GLOB sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/${folder}/${pattern}")
  list(TRANSFORM sources REPLACE ".+" "#include \"\\0\"  // NOLINT(bugprone-suspicious-include)\n")
  list(JOIN sources "" unit)
  file(CONFIGURE OUTPUT "${PROJECT_BINARY_DIR}/lint/${name}" CONTENT "${unit}")
  target_sources(lint_units PRIVATE "${PROJECT_BINARY_DIR}/lint/${name}")
endfunction()
add_library(lint_units OBJECT EXCLUDE_FROM_ALL)
target_link_libraries(lint_units PRIVATE Seifert::seifert GTest::gtest)
target_compile_definitions(lint_units PRIVATE "$<TARGET_PROPERTY:client_test,COMPILE_DEFINITIONS>")
lint_unit(UnifiedSource.cc src *.cc)
lint_unit(tests.cc tests *_test.cc)

add_test(NAME build_consumer COMMAND "${CMAKE_COMMAND}"
  "-DBUILD_DIR=${PROJECT_BINARY_DIR}" "-DWORK_DIR=${consumer_dir}" "-DPAGE=${PROJECT_SOURCE_DIR}/../../docs/cpp.md"
  -P "${CMAKE_CURRENT_SOURCE_DIR}/build_consumer.cmake")
add_test(NAME client_test COMMAND client_test)
set_tests_properties(build_consumer PROPERTIES FIXTURES_SETUP consumer)
set_tests_properties(client_test PROPERTIES FIXTURES_REQUIRED consumer TIMEOUT 300)
