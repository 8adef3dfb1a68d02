/** The variables that a filter can use. Their values for one record are passed around as a list in this order. */
export const INPUTS = ["value", "key", "headers", "offset", "partitionID", "timestamp"] as const;
