// The tables in which a checkpoint is edited, in place.

import { button, el, line, note, number, table } from "./dom.js";

/**
 * @typedef {"resources" | "teams"} ListName
 * @typedef {Partial<Record<ListName, string[] | null>>} Referrer A team lists resources, and a level lists teams.
 */

/**
 * A share, shown as a percentage. An empty field is null, for the service to refuse if a figure is needed.
 * @param {number | null | undefined} share @param {(share: number | null) => void} onValue
 * @param {Attributes} attributes
 */
export function percentInput(share, onValue, attributes) {
  /** @type {OnChange} */
  const onchange = ({ target }) => onValue(target.value === "" ? null : +(target.valueAsNumber / 100).toPrecision(12));
  return number({
    max: 100,
    step: "any",
    value: typeof share === "number" ? +(100 * share).toPrecision(6) : "",
    onchange,
    ...attributes,
  });
}

/**
 * `onEdit` is called after each edit, and told whether the tables must be drawn again.
 * @param {import("./checkpoint.js").Checkpoint} checkpoint @param {(redraw: boolean) => void} onEdit
 * @param {{ rules: boolean, shares: boolean, minutes: number, byWindow: Child }} options
 */
export function equipmentTables(checkpoint, onEdit, { rules, shares, minutes, byWindow }) {
  const { attack_methods: methods, resources, teams, risk_levels: levels } = checkpoint;
  /** @param {string} label */
  const named = (label) => ({ "aria-label": label, name: label });
  /**
   * @template {string} Key
   * @param {NoInfer<Partial<Record<Key, number | null>>>} holder @param {Key} key @param {string} label
   */
  const percent = (holder, key, label) =>
    percentInput(
      holder[key],
      (value) => {
        holder[key] = value;
        onEdit(false);
      },
      named(label),
    );

  /**
   * A field that renames an entry, and also renames it in the list `key` of each of its `users`.
   * @param {{ id: string }} entry @param {number} place @param {string} noun @param {Referrer[]} users
   * @param {ListName} key
   */
  const nameInput = (entry, place, noun, users, key) => {
    /** @type {OnChange} */
    const onchange = ({ target }) => {
      const name = target.value.trim();
      if (name && !checkpoint[key].some((other) => other.id === name)) {
        for (const user of users) user[key] &&= user[key].map((id) => (id === entry.id ? name : id));
        entry.id = name;
        onEdit(false);
        // The focus is moving to the next field, and must get there before the tables are redrawn.
        setTimeout(() => onEdit(true));
      }
      target.value = entry.id;
    };
    return el("input", { type: "text", value: entry.id, onchange, ...named(`Name of ${noun} ${place + 1}`) });
  };
  /** @param {{ id: string }} entry @param {Referrer[]} users @param {ListName} key */
  const remover = (entry, users, key) => {
    const remove = () => {
      /** @type {{ id: string }[]} */
      const list = checkpoint[key];
      list.splice(list.indexOf(entry), 1);
      for (const user of users) user[key] &&= user[key].filter((id) => id !== entry.id);
      onEdit(true);
    };
    return button("Remove", remove, named(`Remove ${entry.id}`));
  };
  /**
   * @template {{ id: string }} Entry
   * @param {string} noun @param {Entry[]} list @param {(id: string) => NoInfer<Entry>} make
   */
  const adder = (noun, list, make) => {
    const add = () => {
      let place = list.length + 1;
      while (list.some((each) => each.id === `${noun} ${place}`)) place += 1;
      list.push(make(`${noun} ${place}`));
      onEdit(true);
    };
    return line(button(`Add a ${noun}`, add, { name: `add ${noun}` }));
  };
  /**
   * A checkbox for whether `id` is in the holder's list `key`. A missing list means all entries.
   * @param {Referrer} holder @param {ListName} key @param {string} id @param {string} label
   */
  const member = (holder, key, id, label) => {
    const members = () => holder[key] ?? checkpoint[key].map((each) => each.id);
    /** @type {OnChange} */
    const onchange = ({ target }) => {
      holder[key] = target.checked ? [...members(), id] : members().filter((each) => each !== id);
      onEdit(false);
    };
    return el("input", { type: "checkbox", checked: members().includes(id), onchange, ...named(label) });
  };
  /** @param {Api["ScreeningResource"]} resource @param {string} method @param {number} row */
  const detection = (resource, method, row) => {
    const rates = () => new Map(Object.entries(resource.detection ?? {}));
    /** @param {number | null} value */
    const set = (value) => {
      resource.detection = Object.fromEntries(rates().set(method, value ?? 0));
      onEdit(false);
    };
    return percentInput(rates().get(method) ?? 0, set, {
      "aria-label": `${resource.id} catches ${method}, %`,
      name: `${row} catches ${method}`,
    });
  };
  /** @param {{ id: string, capacity: number | null }} resource @param {number} row */
  const capacity = (resource, row) => {
    /** @type {OnChange} */
    const onchange = ({ target }) => {
      resource.capacity = target.value === "" ? null : target.valueAsNumber;
      onEdit(false);
    };
    return number({
      value: resource.capacity,
      required: true,
      onchange,
      "aria-label": `Capacity of ${resource.id}`,
      name: `capacity ${row}`,
    });
  };

  const resourceRows = resources.map((each, row) => [
    nameInput(each, row, "resource", teams, "resources"),
    capacity(each, row),
    ...methods.map((method) => detection(each, method, row)),
    ...(rules ? [percent(each, "spare_share", `Spare use of ${each.id}, %`)] : []),
    remover(each, teams, "resources"),
  ]);
  const teamRows = teams.map((team, row) => [
    nameInput(team, row, "team", levels, "teams"),
    ...resources.map(({ id }) => member(team, "resources", id, `${team.id} goes through ${id}`)),
    remover(team, levels, "teams"),
  ]);
  const levelRows = levels.map((level) => [
    level.id,
    ...(shares ? [percent(level, "share", `${level.id}: share of passengers, %`)] : []),
    percent(level, "attacker_probability", `${level.id}: chance of an attacker, %`),
  ]);
  const ruleRows = levels.map((level) => [
    level.id,
    ...teams.map(({ id }) => member(level, "teams", id, `${level.id} may go through ${id}`)),
  ]);
  const ownRates = teams.filter((team) => team.detection).map((team) => team.id);
  return [
    el("h3", {}, "Resources"),
    table(
      [
        "Name",
        minutes === 60 ? "People an hour" : `People in ${minutes} min`,
        ...methods.map((method) => `Catches ${method}, %`),
        ...(rules ? ["Spare use up to, %"] : []),
        "Row",
      ],
      resourceRows,
    ),
    byWindow,
    adder("resource", resources, (id) => ({ id, capacity: 0 })),
    el("h3", {}, "Teams: the checks that one person goes through"),
    table(["Name", ...resources.map(({ id }) => id), "Row"], teamRows, ".ticks"),
    ownRates.length > 0 &&
      note(`These teams have detection rates of their own, which no change here affects: ${ownRates.join(", ")}.`),
    adder("team", teams, (id) => ({ id, resources: [] })),
    el("h3", {}, "Risk levels: each column sums to 100"),
    table(["Level", ...(shares ? ["Share of passengers, %"] : []), "Chance that an attacker is in it, %"], levelRows),
    rules && [
      el("h3", {}, "Rules: the teams that each level may go through"),
      table(["Level", ...teams.map(({ id }) => id)], ruleRows, ".ticks"),
    ],
  ];
}
