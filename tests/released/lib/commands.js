// Every command's flags and variables, read from its help.

import { execFileSync } from "node:child_process";

/** By command, such as `activities import`: what it requires, and its flags by name. */
export function describeCommands(binary, words = []) {
  const help = execFileSync(binary, [...words, "-h"], { encoding: "utf8", env: {} });
  const list = /^Commands:\n((?: .*\n)+)/m.exec(help)?.[1];
  if (list) {
    const names = [...list.matchAll(/^ {2}(\S+)/gm)].map(([, name]) => name);
    const commands = names.filter((name) => name !== "help");
    return Object.assign({}, ...commands.map((name) => describeCommands(binary, [...words, name])));
  }
  const usage = /^Usage: (.*)$/m.exec(help)[1].replaceAll(/\[.*?\]/g, "");
  const required = [...usage.matchAll(/(--[\w-]+) <.*?>|<.*?>/g)].map(
    ([, flag]) => flag ?? "argument",
  );
  const entries = help.split(/^(?= {2}(?:-\w,| {3}) --)/m).slice(1);
  return { [words.join(" ")]: { required, flags: Object.fromEntries(entries.map(describeFlag)) } };
}

function describeFlag(entry) {
  const text = entry.replaceAll(/\s+/g, " ").trim();
  const [, short, long, value] = /^(?:(-\w), )?(--[\w-]+)( <)?/.exec(text);
  const choices = /\[possible values: (.*?)\]/.exec(text)?.[1].split(", ");
  const flag = {
    takesValue: Boolean(value),
    short,
    variable: /\[env: (\w+)/.exec(text)?.[1],
    // A default with spaces in it is a description, whose wording may change.
    default: /\[default: (\S+)\]/.exec(text)?.[1],
    // As keys, because a later release may add keys but not items of a list.
    choices: choices && Object.fromEntries(choices.map((choice) => [choice, true])),
  };
  return [long, flag];
}
