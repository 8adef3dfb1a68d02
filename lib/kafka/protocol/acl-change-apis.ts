import { api, array, int16, int32, int8, nullableString, string, struct } from "./wire";

/** In a deletion Kafka reads a null string as "any", so none is nullable here. */
const ruleFields = {
  resourceType: int8,
  resourceName: string,
  patternType: int8,
  principal: string,
  host: string,
  operation: int8,
  permission: int8,
};
const resultFields = { error: int16, message: nullableString };

export const createAcls = api({
  name: "CreateAcls",
  key: 30,
  version: 1,
  request: struct({ rules: array(struct(ruleFields)) }),
  response: struct({ throttleMs: int32, results: array(struct(resultFields)) }),
});

export const deleteAcls = api({
  name: "DeleteAcls",
  key: 31,
  version: 1,
  request: struct({ rules: array(struct(ruleFields)) }),
  response: struct({
    throttleMs: int32,
    results: array(struct({ ...resultFields, matches: array(struct({ ...resultFields, ...ruleFields })) })),
  }),
});
