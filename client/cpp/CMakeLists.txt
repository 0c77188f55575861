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

# Generated C++ works only with the protobuf release that wrote it, so the stubs are made here, by the
# tools of the gRPC that they will be linked with.
get_filename_component(proto_root "${PROJECT_SOURCE_DIR}/../../proto" ABSOLUTE)
file(GLOB protos CONFIGURE_DEPENDS "${proto_root}/seifert/v1/*.proto")
set(stub_root "${PROJECT_BINARY_DIR}/gen")
set(stub_sources "")
set(stub_headers "")
set(service_protos "")
foreach(proto IN LISTS protos)
  get_filename_component(name "${proto}" NAME_WE)
  set(stems "${stub_root}/seifert/v1/${name}.pb")
  file(STRINGS "${proto}" services REGEX "^service ")
  if(services)
    list(APPEND service_protos "${proto}")
    list(APPEND stems "${stub_root}/seifert/v1/${name}.grpc.pb")
  endif()
  foreach(stem IN LISTS stems)
    list(APPEND stub_sources "${stem}.cc")
    list(APPEND stub_headers "${stem}.h")
  endforeach()
endforeach()
file(MAKE_DIRECTORY "${stub_root}")
add_custom_command(
  OUTPUT ${stub_sources} ${stub_headers}
  COMMAND protobuf::protoc -I "${proto_root}" "--cpp_out=${stub_root}" ${protos}
  COMMAND protobuf::protoc -I "${proto_root}" "--grpc_out=${stub_root}"
          "--plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin>" ${service_protos}
  DEPENDS ${protos} protobuf::protoc gRPC::grpc_cpp_plugin
  COMMENT "Generating the seifert.v1 stubs"
  VERBATIM)
add_custom_target(seifert_stubs DEPENDS ${stub_headers})

set(own_sources src/client.cc src/transport.cc)
add_library(seifert ${own_sources} ${stub_sources})
add_library(Seifert::seifert ALIAS seifert)
add_dependencies(seifert seifert_stubs)
target_compile_features(seifert PUBLIC cxx_std_17)
target_include_directories(seifert PUBLIC
  "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>" "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
target_include_directories(seifert SYSTEM PUBLIC "$<BUILD_INTERFACE:${stub_root}>")
target_link_libraries(seifert PUBLIC gRPC::grpc++ protobuf::libprotobuf)
set_target_properties(seifert PROPERTIES POSITION_INDEPENDENT_CODE ON)

if(SEIFERT_BUILD_TESTS)
  set(warnings -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Werror)
  set_source_files_properties(${own_sources} PROPERTIES COMPILE_OPTIONS "${warnings}")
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
