methods:
  password: urn:oasis:names:tc:SAML:2.0:ac:classes:PasswordProtectedTransport
  certificate: urn:oasis:names:tc:SAML:2.0:ac:classes:TLSClient
default: password
contexts:
  LoA1: {any: [password, LoA2]}
  LoA2: certificate
