cmake_minimum_required(VERSION 3.22)
project(Seifert VERSION 0.1.0 LANGUAGES CXX)

option(SEIFERT_BUILD_EXAMPLES "Build the example" ${PROJECT_IS_TOP_LEVEL})
option(SEIFERT_BUILD_TESTS "Build the tests, which need GoogleTest and SEIFERT_BINARY" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release)
endif()

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)
include(cmake/SeifertDependencies.cmake)
include(cmake/SeifertStubs.cmake)

add_library(seifert src/append.cc src/client.cc src/dataset.cc src/transport.cc ${stub_sources})
add_library(Seifert::seifert ALIAS seifert)
add_dependencies(seifert seifert_stubs)
target_compile_features(seifert PUBLIC cxx_std_17)
target_include_directories(seifert PUBLIC
  "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>" "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
target_include_directories(seifert SYSTEM PUBLIC "$<BUILD_INTERFACE:${stub_root}>")
target_link_libraries(seifert PUBLIC gRPC::grpc++ protobuf::libprotobuf)
# Most of a unit's time goes to the headers of gRPC and protobuf, which one unit reads once.
set_target_properties(seifert PROPERTIES POSITION_INDEPENDENT_CODE ON UNITY_BUILD ON)

if(SEIFERT_BUILD_TESTS)
  set(warnings -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Werror)
  target_compile_options(seifert PRIVATE ${warnings})
  set_source_files_properties(${stub_sources} PROPERTIES COMPILE_OPTIONS -w)
  add_compile_options(${warnings})
  enable_testing()
  add_subdirectory(tests)
endif()
if(SEIFERT_BUILD_EXAMPLES OR SEIFERT_BUILD_TESTS)
  add_executable(acquire examples/acquire.cc)
  target_link_libraries(acquire PRIVATE Seifert::seifert)
endif()

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/Seifert")
write_basic_package_version_file(SeifertConfigVersion.cmake COMPATIBILITY SameMinorVersion)
install(TARGETS seifert EXPORT SeifertTargets)
install(DIRECTORY include/seifert TYPE INCLUDE)
install(FILES ${stub_headers} DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/seifert/v1")
install(EXPORT SeifertTargets NAMESPACE Seifert:: DESTINATION "${package_dir}")
install(FILES cmake/SeifertConfig.cmake cmake/SeifertDependencies.cmake
              "${PROJECT_BINARY_DIR}/SeifertConfigVersion.cmake"
        DESTINATION "${package_dir}")
