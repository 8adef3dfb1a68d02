const file = (packageName: string, body: string): string => `syntax = "proto3"; package ${packageName}; ${body}`;
const googleType = (name: string, body: string): [string, string] => [
  `google/type/${name}.proto`,
  file("google.type", body),
];

/** The field numbers of common types that Confluent's serializers import without registering, and protobufjs lacks. */
export const GOOGLE_TYPES = new Map([
  googleType("date", "message Date { int32 year = 1; int32 month = 2; int32 day = 3; }"),
  googleType(
    "timeofday",
    "message TimeOfDay { int32 hours = 1; int32 minutes = 2; int32 seconds = 3; int32 nanos = 4; }",
  ),
  googleType("money", "message Money { string currency_code = 1; int64 units = 2; int32 nanos = 3; }"),
  googleType("latlng", "message LatLng { double latitude = 1; double longitude = 2; }"),
  googleType("decimal", "message Decimal { string value = 1; }"),
  [
    "confluent/type/decimal.proto",
    file("confluent.type", "message Decimal { bytes value = 1; uint32 precision = 2; int32 scale = 3; }"),
  ],
]);
