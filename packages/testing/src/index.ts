export { createTestClock, type TestClock } from "./clock.ts";
export { createTestIssuer, type SignOptions, type TestIssuer, type TestIssuerOptions } from "./issuer.ts";
export { type TestIssuers, withTestIssuers } from "./policy.ts";
