packages:
  - packages/*
ignoredBuiltDependencies:
  - "@swc/core"
  - "@parcel/watcher"
  - esbuild
  - unrs-resolver
# `npm start` and `npm test` install with nobody there to answer a question.
confirmModulesPurge: false
updateNotifier: false
