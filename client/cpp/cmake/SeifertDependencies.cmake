# Finds gRPC and protobuf, both for the build and for a user of the installed package.

# Protobuf's own package knows what it links to. Debian 12 ships none, and there CMake's module serves.
find_package(Protobuf CONFIG QUIET)
if(NOT Protobuf_FOUND)
  find_package(Protobuf MODULE REQUIRED)
endif()
find_package(gRPC CONFIG REQUIRED)
