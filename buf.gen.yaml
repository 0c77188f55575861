version: v2
plugins:
  - local: .cache/bin/protoc-gen-go
    out: gen/go
    opt: paths=source_relative
  - local: .cache/bin/protoc-gen-go-grpc
    out: gen/go
    opt: paths=source_relative
