version: 1
audience: https://expenses.example
issuers:
  login: { issuer: "https://login.example" }
trust:
  - { issuer: login, attributes: [identity] }
types:
  expense:
    attributes: { org: string, filed: timestamp }
    scope: [org]
    permissions: [read]
    roles: { viewer: [read] }
assignments:
  - { to: [login/ann], role: viewer, scope: [acme], when: 'object.filed < now && object.id.matches("^e[0-9]+$")' }
