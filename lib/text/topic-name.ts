/** Kafka's rule for a topic's name, as far as it also holds for the start of one. */
export const TOPIC_PREFIX = /^[\w.-]{1,249}$/;

export const TOPIC_NAME_RULE = '1 to 249 ASCII letters, digits, ".", "_" and "-", other than "." and ".."';

export function isTopicName(name: string): boolean {
  return TOPIC_PREFIX.test(name) && name !== "." && name !== "..";
}
