# All of the workspace's access rules. Memberships and shares are rows in its own tables, and the relations follow them.
version: 1
strict: true
namespaces: [app]

types:
  org:
    attributes: { plan: string }
    permissions: [read, manage]
    roles: { member: [read], admin: [read, manage] }
    relations:
      members: { many: member, key: orgId }
  member:
    attributes: { user: "principal:app", admin: boolean }

  team:
    roles: { member: [] }
    relations:
      members: { many: teamMember, key: teamId }
  teamMember:
    attributes: { user: "principal:app" }

  # With a person or a team. A guest is a person outside the org, whose share has an end.
  share:
    attributes: { user: "principal:app", writes: boolean, until: timestamp }
    roles: { holder: [] }
    relations:
      team: { one: team, key: teamId }

  folder:
    permissions: [read, write, share]
    roles: { viewer: [read], editor: [read, write] }
    # Whoever could move a folder could hand it to others, so that takes `share`.
    fields: { parentId: { write: share } }
    relations:
      org: { one: org, key: orgId, inherit: { read: manage, write: manage, share: manage } }
      parent: { one: folder, key: parentId, inherit: [read, write, share], attach: write }
      shares: { many: share, key: folderId }

  page:
    attributes: { owner: "principal:app", private: boolean }
    permissions: [read, write, share, hide, export]
    roles: { viewer: [read], editor: [read, write], owner: [read, write, share, hide] }
    fields: { private: { write: hide } }
    relations:
      folder: { one: folder, key: folderId }
      shares: { many: share, key: pageId }

  console:
    permissions: [view, inspect]

assignments:
  - { to: [authenticated], type: org, role: admin, when: "object.members.exists(m, m.user == principal.id && m.admin)" }
  - { to: [authenticated], role: member, when: "object.members.exists(m, m.user == principal.id)" }
  # Only within the org, or a guest could keep, and pass on, what they wrote during their week.
  - { to: [authenticated], role: owner, when: 'object.owner == principal.id && object.folder.org.holds("member")' }
  - to: [authenticated]
    role: holder
    when: (object.user == principal.id || object.team.holds("member")) && (!has(object.until) || now < object.until)
  - { name: shared, to: [authenticated], role: viewer, when: 'object.shares.exists(s, s.holds("holder"))' }
  - {
      name: shared-to-edit,
      to: [authenticated],
      role: editor,
      when: 'object.shares.exists(s, s.writes && s.holds("holder"))',
    }

grants:
  # A private page takes nothing from its folder, so not even the org's admin sees it.
  - { to: [authenticated], type: page, permissions: [read], when: '!object.private && object.folder.can("read")' }
  - { to: [authenticated], type: page, permissions: [write], when: '!object.private && object.folder.can("write")' }
  - { to: [authenticated], type: page, permissions: [share], when: '!object.private && object.folder.can("share")' }
  - { to: [authenticated], permissions: [export], when: 'object.can("read")' }
  - { to: [app/operator], permissions: [view, inspect] }

forbids:
  - name: free-plan
    permissions: [export]
    when: object.folder.org.plan == "free"
    refusal: { code: upgrade_required, status: 402 }
