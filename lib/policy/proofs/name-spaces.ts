import { type Action, type Resource, RESOURCE_OF } from "@/lib/policy/actions";
import { expressionSelector, type Selector } from "@/lib/policy/selector";

/** All the names that one kind of thing could ever have. */
export interface NameSpace {
  readonly id: string;
  /** If false, a name has only the `PLAIN_CHARACTERS`. If true, it may have any Unicode character. */
  readonly isAnyText: boolean;
  readonly maxLength: number;
  /** Matches the names that have valid characters and a valid length, and still cannot exist. */
  readonly forbidden?: Selector;
}

/**
 * The characters of a topic name, as code points. An example name takes the earliest that will do, so `x` stands
 * wherever any character would.
 */
export const PLAIN_CHARACTERS: readonly number[] = [
  ..."xabcdefghijklmnopqrstuvwyz1234567890-._XABCDEFGHIJKLMNOPQRSTUVWYZ",
].map((character) => character.charCodeAt(0));

/** The place of a selector that no file holds. */
export const NO_PLACE = { file: "", line: 0, column: 0 };

const matching = (expression: string): Selector => expressionSelector(expression, `/${expression}/`, NO_PLACE);

export const EMPTY_NAME = matching("^$");

export const TOPIC_NAMES: NameSpace = {
  id: "topics",
  isAnyText: false,
  maxLength: 249,
  forbidden: matching("[.]{0,2}"),
};
/** The configuration requires a cluster's name to start with a letter, a digit or an underscore. */
export const CLUSTER_NAMES: NameSpace = {
  id: "clusters",
  isAnyText: false,
  maxLength: 100,
  forbidden: matching("([.-].*)?"),
};
/** Such as the values that a record rule tests. */
export const ANY_TEXT: NameSpace = { id: "text", isAnyText: true, maxLength: Infinity };
/** Kafka accepts any string as a group id, even an empty one or one with a line break. */
const GROUP_IDS: NameSpace = { id: "groups", isAnyText: true, maxLength: 32_767 };
const CONNECT_NAMES: NameSpace = { id: "connect", isAnyText: true, maxLength: 255, forbidden: EMPTY_NAME };
/** A resource without names, such as `cluster`, is treated as having one name, which is empty. */
const NO_NAMES: NameSpace = { id: "none", isAnyText: false, maxLength: 0 };

export const NAMES_OF: Readonly<Record<Resource, NameSpace>> = {
  application: NO_NAMES,
  topics: TOPIC_NAMES,
  cluster: NO_NAMES,
  consumerGroups: GROUP_IDS,
  schemaRegistry: NO_NAMES,
  kafkaConnect: CONNECT_NAMES,
};

export function canBeNamed({ isAnyText, maxLength, forbidden }: NameSpace, name: string): boolean {
  return [...name].length <= maxLength && !forbidden?.matches(name) && (isAnyText || /^[\w.-]*$/.test(name));
}

/** The names that an approval rule for this action is matched against. */
export function guardedNamesOf(action: Action): NameSpace {
  return action === "reassignPartitions" ? TOPIC_NAMES : NAMES_OF[RESOURCE_OF[action]];
}
