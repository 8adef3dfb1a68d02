apiVersion: v1
kind: ConfigMap
metadata:
  name: tyto
data:
  config.yaml: |
    kafka:
      brokers: [kafka:9092]
    server:
      publicUrl: https://tyto.example.com
    login:
      enabled: true
      oidc:
        enabled: true
        issuerUrl: https://sso.example.com
        clientId: tyto
    business:
      roleBindingsFilepath: /etc/tyto/role-bindings.yaml
      auditLog:
        enabled: true
  role-bindings.yaml: |
    roleBindings:
      - roleName: admin
        subjects:
          - { kind: group, provider: OIDC, name: kafka-operators }
