apiVersion: v1
kind: Service
metadata:
  name: tyto
spec:
  selector: { app.kubernetes.io/name: tyto }
  ports:
    - { name: http, port: 80, targetPort: http }
