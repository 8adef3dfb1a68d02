import { anywhere, refusedWith, withoutKafka } from "./expectation";

export const expected = {
  listRequests: withoutKafka(anywhere()),
  listRequestableRoles: withoutKafka(anywhere()),
  // No action opens these: the policy names who may ask and approve. lib/operations/requests tests those rules.
  getRequest: refusedWith(404, withoutKafka(anywhere(undefined, { id: "matrix-request" }))),
  requestRole: refusedWith(
    403,
    withoutKafka(anywhere(undefined, { roleName: "admin", duration: "1h", reason: "A test" })),
  ),
  approveRequest: refusedWith(403, withoutKafka(anywhere(undefined, { id: "matrix-request" }))),
  denyRequest: refusedWith(403, withoutKafka(anywhere(undefined, { id: "matrix-request" }))),
  previewChange: refusedWith(404, withoutKafka(anywhere(undefined, { id: "matrix-request" }))),
  revokeRequest: refusedWith(404, withoutKafka(anywhere(undefined, { id: "matrix-request" }))),
};
