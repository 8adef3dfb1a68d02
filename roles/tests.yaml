# yaml-language-server: $schema=../schemas/tests.schema.json
# What the example policy must and must not allow. docs/guides/policy-as-code.md describes the format.
tests:
  - description: Engineers read the product's topics
    who: group:OIDC:engineering
    resource: topics
    action: view
    name: [orders.paid, logs.app]
    expect: allowed

  - description: Engineers see the shape of finance topics
    who: group:OIDC:engineering
    action: [seeTopic, viewPartitions, viewConfig]
    name: [finance-ledger, fin-agg]
    expect: allowed

  - description: Engineers read neither money, nor people, nor topics that describe others
    who: group:OIDC:engineering
    action: viewMessages
    name:
      - finance-ledger
      - fin-agg
      - hr-reviews
      - __consumer_offsets
      - __transaction_state
      - _schemas
      - connect-configs
      - connect-status
    expect: denied

  # `every` proves the answer for all names that match, including those of topics that do not exist yet.
  - description: Engineers can never read a finance or HR topic
    who: group:OIDC:engineering
    action: viewMessages
    every: /(finance|hr)-.*/
    expect: denied

  - description: Engineers see quotas
    who: group:OIDC:engineering
    action: viewQuotas
    expect: allowed

  - description: Engineers see connectors
    who: group:OIDC:engineering
    action: viewConnectCluster
    name: ingest
    expect: allowed

  - description: Finance reads every finance topic but payroll
    who: group:OIDC:finance
    action: viewMessages
    every: /finance-.*/
    except: finance-payroll
    expect: allowed

  - description: No mix of groups reaches salaries
    who: OIDC:support
    groups: [engineering, finance]
    resource: topics
    action: admin
    name: finance-payroll
    expect: denied

  - description: Support writes nothing
    who: role:support
    action: [publishTopicRecords, editConfig, deleteTopic]
    name: support-tickets
    expect: denied

  - description: Operators open the admin panel
    who: OIDC:admin
    action: canManageKowl
    expect: allowed

  - description: Engineers do not
    who: group:OIDC:engineering
    action: canManageKowl
    expect: denied

  - description: The north warehouse does not see another warehouse's shipments
    who: group:OIDC:warehouse-north
    action: viewMessages
    name: orders.shipped
    record: { value: { from: wh-south } }
    expect: denied

  - description: Deleting a finance topic takes two people
    who: group:OIDC:platform
    action: deleteTopic
    every: /finance-.*/
    needsApproval: true
    expect: allowed

  - description: Engineers cannot even ask for salaries
    who: group:OIDC:engineering
    request: payroll-reader
    expect: denied

  - description: The auditor's access ends with the audit
    who: OIDC:auditor
    action: seeTopic
    every: "*"
    at: 2099-01-02
    expect: denied
