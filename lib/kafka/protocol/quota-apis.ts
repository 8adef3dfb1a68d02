import type { Wire } from "./wire";
import { api, array, boolean, int16, int32, int64, int8, nullableString, string, struct } from "./wire";

const bits = new DataView(new ArrayBuffer(8));

const float64: Wire<number> = {
  write(writer, value) {
    bits.setFloat64(0, value);
    int64.write(writer, bits.getBigInt64(0));
  },
  read(reader) {
    bits.setBigInt64(0, int64.read(reader));
    return bits.getFloat64(0);
  },
};

export const describeClientQuotas = api({
  name: "DescribeClientQuotas",
  key: 48,
  version: 0,
  request: struct({ filters: array(struct({ type: string, matchType: int8, name: nullableString })), strict: boolean }),
  response: struct({
    throttleMs: int32,
    error: int16,
    message: nullableString,
    entries: array(
      struct({
        entity: array(struct({ type: string, name: nullableString })),
        limits: array(struct({ name: string, value: float64 })),
      }),
    ),
  }),
});
