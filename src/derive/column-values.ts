import { together, type Ways } from '../database/catalogue/check/hints';
import { textOf } from '../database/catalogue/check/values';
import { columnType, type ColumnType } from './column-type';
import type { ModelDescription } from './description';
import type { Rules } from './rules';
import { mapped, Series, type Family } from './series';
import { checksOf, type Condition } from './table/conditions';
import { hintedFamilies } from './table/hinted';
import { tableKeysOf } from './table/indexes';
import { narrowed, tableTakes } from './table/types';
import { asType, familiesOf, fits } from './values';
import type { Subject } from './values/subject';

/** A longer prefix holds all that tells two derived texts apart. */
const SHORT_PREFIX = 40;

function enforcedType(model: ModelDescription, name: string): ColumnType | undefined {
  const column = model.table?.columnOf(name);
  if (!column || column.unenforced) return undefined;
  const type = columnType(column.type);
  const prefixes = tableKeysOf(model).map(({ index }) => index.prefixes?.[column.name] ?? Infinity);
  const prefix = Math.min(...prefixes);
  return 'maxLength' in type && prefix < SHORT_PREFIX ? { ...type, maxLength: prefix } : type;
}

/** The values that suit one attribute: its type and validators, and its column's type and checks. */
export class ColumnValues {
  readonly type: ColumnType;
  readonly rules: Rules;
  /** Those that read no other attribute. */
  readonly checks: Condition[];
  private readonly tableType: ColumnType | undefined;
  private readonly subject: Subject;
  private chosen: { series: Series; byTable: boolean } | undefined;

  /** `unique` is as the model has it, so that an index alone changes no value that it would take. */
  constructor(
    private readonly model: ModelDescription,
    private readonly name: string,
    unique = false,
  ) {
    const attribute = model.attributes[name];
    this.type = attribute.type;
    this.tableType = enforcedType(model, name);
    this.checks = checksOf(model).filter(({ attributes: read }) => `${read}` === name);
    const position = Object.keys(model.attributes).indexOf(name);
    const subject = { table: model.tableName, name, position, unique, rules: attribute.rules };
    const firstValue = (rules: Rules): unknown => this.modelSeries({ ...subject, rules }).at(0);
    this.rules = attribute.refinedRules?.(firstValue) ?? subject.rules;
    this.subject = { ...subject, rules: this.rules };
  }

  get series(): Series {
    return (this.chosen ??= this.choose()).series;
  }

  /** What the table holds against the model's own first value, in a few words. */
  get objection(): string | undefined {
    if (!(this.chosen ??= this.choose()).byTable) return undefined;
    const first = this.modelSeries().at(0);
    const check = this.checks.find((each) => each.fails({ [this.name]: first }));
    return check ? `CHECK (${check.check.sql})` : this.model.table?.columnOf(this.name)?.type;
  }

  /** Whether the table lists its values, in an enum or in a check, where the model does not. */
  get isListedByTable(): boolean {
    const isValue = (way: Ways[number]): boolean => way.some(({ kind }) => kind === 'value');
    const isListed = this.tableType?.kind === 'choice' || this.ways().every(isValue);
    return isListed && (this.chosen ??= this.choose()).byTable;
  }

  /** The values of its enum, or those that its checks list. Most attributes have none. */
  get listed(): readonly unknown[] {
    if (this.type.kind === 'choice') return this.type.values;
    const lists = this.checks.map((check) =>
      check
        .waysToMeet(this.name, {})
        // Such as that of `IS NULL OR`.
        .filter((way) => way.length > 0)
        .map((way) => way.find((hint) => hint.kind === 'value')),
    );
    const list = lists.find((hints) => hints.length > 0 && hints.every(Boolean)) ?? [];
    return list.flatMap((hint) => (hint?.kind === 'value' ? [asType(this.type, hint.value)] : []));
  }

  tableTakes(value: unknown): boolean {
    if (this.tableType && !tableTakes(this.tableType, this.type, value)) return false;
    return !this.checks.some((check) => check.fails({ [this.name]: value }));
  }

  /** Its values that lie in one of these ways, which another check gives. */
  towards(ways: Ways): Series[] {
    return this.ways(ways).map((way) => new Series(this.families(way), this.accepts));
  }

  private readonly accepts = (value: unknown): boolean => {
    const type = this.tableType ? narrowed(this.type, this.tableType) : this.type;
    const fitsModel =
      type.kind !== this.type.kind && this.type.kind !== 'text' ? true : fits(this.type, value);
    const isListed = this.type.kind !== 'choice' || this.type.values.includes(value);
    return fitsModel && isListed && this.rules.accepts(value) && this.tableTakes(value);
  };

  private modelSeries(subject = this.subject): Series {
    const accepts = (value: unknown): boolean =>
      fits(this.type, value) && subject.rules.accepts(value);
    return new Series(familiesOf(this.type, subject), accepts);
  }

  private ways(others: Ways = [[]]): Ways {
    return together([others, ...this.checks.map((check) => check.waysToMeet(this.name, {}))]);
  }

  private families(way: Ways[number]): Family[] {
    const type = this.tableType ? narrowed(this.type, this.tableType) : this.type;
    const families = hintedFamilies(type, this.subject, way);
    return this.type.kind === 'text' && type.kind !== 'text' ? mapped(families, textOf) : families;
  }

  /** The model's own values lead for as long as the table takes them. */
  private choose(): { series: Series; byTable: boolean } {
    const own = this.modelSeries();
    const first = own.at(0);
    const alone = { series: own, byTable: false };
    if (first === undefined || (!this.tableType && this.checks.length === 0)) return alone;
    const byTable = !this.tableTakes(first);
    if (byTable && this.model.attributes[this.name].transforms?.(first)) return alone;
    const [ofModel, ofTable] = [
      familiesOf(this.type, this.subject),
      this.ways().flatMap((way) => this.families(way)),
    ];
    const families = byTable ? [...ofTable, ...ofModel] : [...ofModel, ...ofTable];
    const series = new Series(families, this.accepts);
    // With no value in sight, the database is left to judge, and its refusal is explained.
    return series.at(0) === undefined ? alone : { series, byTable };
  }
}
