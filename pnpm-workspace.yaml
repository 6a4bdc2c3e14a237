packages:
  - packages/*
ignoredBuiltDependencies:
  - "@swc/core"
  - "@parcel/watcher"
  - esbuild
  - unrs-resolver
