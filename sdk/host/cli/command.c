#include "cli/command.h"

#include "base/spelling.h"
#include "config/value.h"

#include <string.h>

const char *argument(const Arguments *arguments, const char *option) {
    for (size_t i = 0; i < arguments->options.count; i++) {
        if (strcmp(arguments->options.items[i].name, option) == 0) {
            return arguments->options.items[i].value;
        }
    }
    return NULL;
}

bool argument_count(const Arguments *arguments, const char *option, const char *range,
                    int64_t *value, Error *error) {
    const char *text = argument(arguments, option);
    ScreeParam param = {.name = option, .range = range};
    Node node = node_scalar(NODE_PLAIN, text, (Where){arguments->command, 0});
    return !text || value_integer(&param, &node, value, error);
}

static const Option *find_option(const Command *command, const char *word, Error *error) {
    char *given = format_text("%.*s", (int)strcspn(word, "="), word);
    Spelling spelling = {.wrong = given};
    const Option *found = NULL;
    for (const Option *option = command->options; option && option->name; option++) {
        char *dashed = format_text("--%s", option->name);
        found = strcmp(given, dashed) == 0 ? option : found;
        spelling_offer(&spelling, dashed);
        free(dashed);
    }
    if (!found) {
        spelling_offer(&spelling, "--help");
        fail(error, STATUS_BAD_INPUT, "unknown option '%.80s' for 'scree %s'%s", given,
             command->name, spelling_advice(&spelling));
    }
    free(given);
    return found;
}

/* Returns how many words it took, or 0. */
static int take_option(const Command *command, const char *word, const char *next,
                       Arguments *arguments, Error *error) {
    const Option *option = find_option(command, word, error);
    if (!option) {
        return 0;
    }
    const char *equals = strchr(word, '=');
    bool takes_next = option->value && !equals && next && strncmp(next, "--", 2) != 0;
    const char *value = equals ? equals + 1 : "";
    value = takes_next ? next : value;
    if (option->value && !value[0]) {
        fail(error, STATUS_BAD_INPUT, "--%s needs %s", option->name, option->value);
    } else if (!option->value && equals) {
        fail(error, STATUS_BAD_INPUT, "--%s takes no value", option->name);
    } else if (option->value && !option->repeats && argument(arguments, option->name)) {
        fail(error, STATUS_BAD_INPUT, "--%s is given twice", option->name);
    } else {
        *ARRAY_PUSH(arguments->options) = (GivenOption){option->name, value};
        return 1 + takes_next;
    }
    return 0;
}

bool arguments_parse(const Command *command, int count, char *const *words, Arguments *arguments,
                     Error *error) {
    bool options_ended = false;
    arguments->command = command->name;
    for (int i = 0, taken = 1; i < count; i += taken) {
        const char *word = words[i];
        taken = 1;
        if (options_ended || word[0] != '-' || !word[1]) {
            *ARRAY_PUSH(arguments->operands) = word;
        } else if (strcmp(word, "--") == 0) {
            options_ended = true;
        } else if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0) {
            arguments->help = true;
            return true;
        } else {
            taken =
                take_option(command, word, i + 1 < count ? words[i + 1] : NULL, arguments, error);
            if (!taken) {
                return false;
            }
        }
    }
    if (arguments->operands.count > command->most) {
        return fail(error, STATUS_BAD_INPUT, "unexpected '%.80s'; usage: scree %s %s",
                    arguments->operands.items[command->most], command->name, command->operands);
    }
    return arguments->operands.count >= command->least ||
           fail(error, STATUS_BAD_INPUT, "too few arguments; usage: scree %s %s", command->name,
                command->operands);
}

void arguments_free(Arguments *arguments) {
    free(arguments->operands.items);
    free(arguments->options.items);
}
