# yaml-language-server: $schema=../schemas/role-bindings.schema.json
# Who holds the roles of roles.yaml in the demo. The group "contractors" is bound to nothing, so it cannot sign in.
roleBindings:
  - roleName: admin
    metadata: { name: Platform operators, owner: platform }
    subjects:
      - { kind: user, provider: OIDC, name: admin }
      - { kind: group, provider: OIDC, name: platform }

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

  - roleName: north-warehouse
    metadata: { name: North warehouse, owner: logistics }
    subjects:
      - { kind: group, provider: OIDC, name: warehouse-north }

  # A real audit would end within weeks. The date is far off so that the example keeps working.
  - roleName: finance-analyst
    metadata: { name: External audit, owner: controlling }
    expiresAt: 2099-01-01T00:00:00Z
    subjects:
      - { kind: user, provider: OIDC, name: auditor }

# Who may ask for a role, for a while, and who decides. The group "finance-leads" approves without holding any role.
requestableRoles:
  - roleName: payroll-reader
    subjects: [{ kind: group, provider: OIDC, name: finance }]
    approvers: [{ kind: group, provider: OIDC, name: finance-leads }]
    maxDuration: 4h

  - roleName: finance-analyst
    subjects: [{ kind: group, provider: OIDC, name: engineering }]
    approvers: [{ kind: group, provider: OIDC, name: finance-leads }]
    maxDuration: 8h

  - roleName: customer-contact
    subjects: [{ kind: user, provider: OIDC, name: support }]
    approvers: [{ kind: group, provider: OIDC, name: platform }]
    maxDuration: 30m

  # For emergencies: the role is granted at once, and flagged. Its approvers see the grant, and may revoke it.
  - roleName: incident-responder
    subjects: [{ kind: group, provider: OIDC, name: engineering }]
    approvers: [{ kind: group, provider: OIDC, name: platform }]
    approvals: 0
    maxDuration: 1h
