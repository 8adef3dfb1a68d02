/** The name of the only cluster where the configuration lists none, and so of the one that a question means by default. */
export const LONE_CLUSTER = "default";
