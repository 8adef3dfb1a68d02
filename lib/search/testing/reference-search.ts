import { splitBatches } from "@/lib/kafka/log/batches";
import { RecordReader } from "@/lib/kafka/log/records";
import { setMember } from "@/lib/serde/json-value";
import { encodeInputs, RESULT_DIGIT, Sandbox } from "../filter/sandbox";
import { parseFilter } from "../filter/syntax";
import { TextSearch } from "../match/text";
import { RecordView } from "../record-view";
import { batchOf, DETECT, engine } from "./scan-log";

const offsetsWhere = (list, holds) => list.flatMap((each, offset) => (holds(each) ? [offset] : []));

/**
 * Returns a search that takes no shortcut, for the real one to be compared with. It decodes and masks every record in
 * full, and runs every filter in the sandbox. It takes one criterion at a time.
 */
export function referenceSearch(records, masks = [], decoding = DETECT) {
  const reader = new RecordReader(splitBatches(batchOf(records))[0].content);
  const view = new RecordView(decoding, masks);
  const visible = records.map((_, offset) => {
    reader.seek(offset);
    const headers = reader.headers().map((header) => ({ name: header.name, payload: view.header(header) }));
    const [key, value] = [view.payload("key", reader), view.payload("value", reader)];
    const byName = {};
    for (const { name, payload } of headers) setMember(byName, name, payload.decoded.value());
    const row = encodeInputs([value.decoded.value(), key.decoded.value(), byName, offset, 0, reader.timestamp]);
    return { key, value, headers, row };
  });

  function byFilter(filter) {
    const sandbox = new Sandbox(engine, parseFilter(filter).code);
    const { results, firstError } = sandbox.evaluate(visible.map(({ row }) => row));
    sandbox.dispose();
    const where = (digit) => offsetsWhere([...results], (result) => result === digit);
    return { matches: where(RESULT_DIGIT.match), throws: where(RESULT_DIGIT.threw), firstError };
  }

  function byText(text, matchCase) {
    const search = new TextSearch(text, matchCase);
    const holdsText = ({ key, value, headers }) =>
      search.isInPayload(key) ||
      search.isInPayload(value) ||
      headers.some(({ name, payload }) => search.isIn(name) || search.isInPayload(payload));
    return { matches: offsetsWhere(visible, holdsText) };
  }

  function byKey(wanted) {
    const hasKey = ({ key: { decoded } }) =>
      decoded.text() === wanted || (decoded.isJson && decoded.value() === wanted);
    return { matches: offsetsWhere(visible, hasKey) };
  }

  return ({ filter, text, matchCase = false, key }) => {
    if (filter) return byFilter(filter);
    return text ? byText(text, matchCase) : byKey(key);
  };
}
