version: 1
strict: true
audience: https://expenses.example

issuers:
  # These four know the same people, so they share a namespace: each one's "alice" is corp/alice.
  login: { issuer: "https://login.corp.example", namespace: corp }
  it: { issuer: "https://it.corp.example", namespace: corp }
  hr: { issuer: "https://hr.corp.example", namespace: corp }
  finance: { issuer: "https://finance.corp.example", namespace: corp }
  # The partner's "alice" is partner/alice, who is somebody else.
  partner: { issuer: "https://id.partner.example" }

attributes: { limit: number }

# Who is believed about what. Whatever else a token says is pruned.
trust:
  - { issuer: login, attributes: [identity] }
  - { issuer: it, attributes: [groups] }
  # HR sets limits up to 5,000, and may pass that on once, as it does to the subsidiary's HR.
  - { issuer: hr, attributes: [limit], values: { limit: "value <= 5000" }, delegate: 1 }
  # Finance arranges holiday cover, by a grant that travels with the request.
  - { issuer: finance, policy: { types: [expense], permissions: [read, approve] } }
  - { issuer: partner, attributes: [identity, groups] }

types:
  expense:
    attributes: { team: string, owner: principal, amount: number }
    scope: [team]
    permissions: [read, create, approve]
    roles:
      submitter: [create]
      approver: [read]
  console:
    permissions: [view, inspect]

assignments:
  - { to: ["group:corp/staff"], role: submitter }
  - { to: ["group:partner/consultants"], role: submitter, scope: [sales] }
  - { to: ["group:corp/sales-managers"], role: approver, scope: [sales] }
  - { to: ["group:corp/labs-managers"], role: approver, scope: [labs] }

grants:
  - { to: [authenticated], permissions: [read], when: object.owner == principal.id }
  - { to: ["role:approver"], permissions: [approve], when: object.amount <= principal.limit }
  - { to: [corp/olivia], permissions: [view, inspect], type: console }

forbids:
  # Nobody approves their own, whatever a token grants them.
  - { permissions: [approve], when: object.owner == principal.id }
