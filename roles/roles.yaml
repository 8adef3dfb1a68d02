# yaml-language-server: $schema=../schemas/roles.schema.json
# The example policy, which the demo runs on. docs/reference/roles.md describes the format.
#
# Some topics reveal other data: __consumer_offsets and __transaction_state name every group and the topics it uses,
# _schemas holds every subject's schemas, and Kafka Connect's configuration and status topics can hold connectors'
# passwords. No role here reads them; only the built-in role "admin" does.
roles:
  - name: developer
    description: Reads everything outside finance and HR, and manages the log topics
    permissions:
      - resource: topics
        includes: ["*"]
        excludes:
          - /finance-.*/
          - fin-agg
          - /hr-.*/
          - __consumer_offsets
          - __transaction_state
          - _schemas
          - /.*connect.*(config|status).*/
        allowedActions: [view]
      # `excludes` narrows only its own permission, so this one can show the finance topics without their records.
      - resource: topics
        includes: [/finance-.*/, fin-agg]
        excludes: [finance-payroll]
        allowedActions: [seeTopic, viewPartitions, viewConfig]
      - resource: topics
        includes: ['/logs\..*/']
        allowedActions: [edit]
      - resource: consumerGroups
        includes: ["*"]
        excludes: [/finance-.*/, /hr-.*/]
        allowedActions: [view]
      - resource: cluster
        allowedActions: [viewAcl, viewQuotas]
      - resource: schemaRegistry
        allowedActions: [view]
      - resource: kafkaConnect
        includes: [ingest]
        allowedActions: [view]

  - name: finance-analyst
    description: Reads the finance topics, but not salaries
    permissions:
      - resource: topics
        includes: [/finance-.*/, fin-agg]
        excludes: [finance-payroll]
        allowedActions: [view]
      - resource: consumerGroups
        includes: [/finance-.*/]
        allowedActions: [view]

  - name: support
    description: Looks up orders, customers and tickets
    permissions:
      - resource: topics
        includes: ['/orders\..*/', /customers-.*/, support-tickets]
        allowedActions: [seeTopic, viewMessages]

  - name: north-warehouse
    description: Reads the shipments and the stock of one warehouse
    permissions:
      # `records` narrows a permission to the records whose fields match.
      - resource: topics
        includes: [orders.shipped]
        allowedActions: [view]
        records: { value.from: [wh-north] }
      - resource: topics
        includes: [inventory-levels]
        allowedActions: [view]
        records: { value.warehouse: [wh-north] }

  # No binding gives the next three roles. People ask for them, as role-bindings.yaml allows.
  - name: payroll-reader
    description: Reads salaries and reviews
    permissions:
      - resource: topics
        includes: [finance-payroll, /hr-.*/]
        allowedActions: [view]

  - name: customer-contact
    description: Sees customers' e-mail addresses
    permissions:
      - resource: topics
        includes: [/customers-.*/]
        allowedActions: [seeTopic, viewMessages, viewUnmasked]

  - name: incident-responder
    description: Moves the offsets of the order services during an incident
    permissions:
      - resource: consumerGroups
        includes: [/orders-.*/]
        allowedActions: [edit]

masks:
  # `..` reaches a name at any depth, so this also covers `before` and `after` in customers-changes. The topic
  # crm.dead-letter holds copies of the same addresses. It is left out on purpose, for the admin panel's Masks page to find.
  - includes: [customers-profiles, customers-changes]
    fields: [value..email]
  # `keep` hides every other field, including any that a producer adds later.
  - includes: [finance-payroll]
    keep: [key, value.employeeId, value.period, value.gross]

# Each of these actions can destroy records, so on a finance topic a second person must approve it.
approvals:
  - actions: [deleteTopic, deleteTopicRecords, editConfig]
    includes: [/finance-.*/]
