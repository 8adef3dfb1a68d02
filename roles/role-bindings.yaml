# yaml-language-server: $schema=../schemas/role-bindings.schema.json
# Who holds the roles of roles.yaml in the demo. The group "contractors" is bound to nothing, so it cannot sign in.
roleBindings:
  - roleName: admin
    metadata: { name: Platform operators, owner: platform }
    subjects:
      - { kind: user, provider: OIDC, name: admin }

  - roleName: developer
    metadata: { name: Engineering, owner: platform }
    subjects:
      - { kind: group, provider: OIDC, name: engineering }

  - roleName: finance-analyst
    metadata: { name: Finance, owner: controlling, review: quarterly }
    subjects:
      - { kind: group, provider: OIDC, name: finance }

  - roleName: support
    metadata: { name: Customer support, owner: customer-care }
    subjects:
      - { kind: user, provider: OIDC, name: support }
