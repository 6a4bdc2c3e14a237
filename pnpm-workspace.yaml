packages:
  - packages/*
# The optional peers that are not among devDependencies are heavy, and only test/libraries installs them.
autoInstallPeers: false
ignoredBuiltDependencies:
  - "@swc/core"
  - "@parcel/watcher"
  - esbuild
  - unrs-resolver
# `npm start` and `npm test` install with nobody there to answer a question.
confirmModulesPurge: false
updateNotifier: false
