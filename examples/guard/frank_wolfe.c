/* Frank-Wolfe and Algorithm 1, with open-loop steps or a line search, speaking the guard's protocol.
 *
 *   cc -O2 -o frank_wolfe frank_wolfe.c
 *   fwtheory guard --method nep-fw --rule line-search -- ./frank_wolfe
 */
#define _POSIX_C_SOURCE 200809L
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Reads the number, or the nested list of numbers, that follows `key`. The caller frees the result. */
static double *numbers(const char *request, const char *key, size_t *count) {
    const char *at = strstr(request, key);
    double *values = malloc(strlen(request) * sizeof *values);
    if (!at || !values) {
        fprintf(stderr, "cannot read %s\n", key);
        exit(1);
    }
    int depth = 0;
    *count = 0;
    for (at += strlen(key); *at && (depth > 0 || *count == 0);) {
        if (strchr(": ,[]", *at)) {
            depth += (*at == '[') - (*at == ']');
            at++;
        } else {
            char *end;
            values[(*count)++] = strtod(at, &end);
            at = end;
        }
    }
    return values;
}

static double number(const char *request, const char *key) {
    size_t count;
    double *values = numbers(request, key, &count), value = values[0];
    free(values);
    return value;
}

static double dot(const double *a, const double *b, size_t dim) {
    double sum = 0;
    for (size_t i = 0; i < dim; i++) sum += a[i] * b[i];
    return sum;
}

static void print_point(const double *x, size_t dim) {
    for (size_t i = 0; i < dim; i++) printf("%c%.17g", i ? ',' : '[', x[i]);
    putchar(']');
}

static void answer(const char *request) {
    size_t dim, entries, unused;
    double *x = numbers(request, "\"start\"", &dim), *vertices = numbers(request, "\"vertices\"", &entries);
    double *Q = numbers(request, "\"Q\"", &unused), *c = numbers(request, "\"c\"", &unused);
    double beta = number(request, "\"beta\""), gradient[dim], direction[dim];
    int steps = (int)number(request, "\"steps\"");
    int uses_nep = strstr(request, "\"nep-fw\"") != NULL, searches = !strstr(request, "\"open-loop\"");

    printf("{\"x\": [");
    print_point(x, dim);
    for (int t = 1; t <= steps; t++) {
        double eta = 2.0 / (t + 1), step = eta, least = 0;
        const double *best = NULL;
        for (size_t i = 0; i < dim; i++) gradient[i] = dot(Q + i * dim, x, dim) + c[i];
        for (const double *vertex = vertices; vertex < vertices + entries; vertex += dim) {
            for (size_t i = 0; i < dim; i++) direction[i] = vertex[i] - x[i];
            double score = dot(gradient, direction, dim) + uses_nep * beta * eta / 2 * dot(direction, direction, dim);
            if (!best || score < least) best = vertex, least = score;
        }
        for (size_t i = 0; i < dim; i++) direction[i] = best[i] - x[i];
        if (searches) {
            double fall = -dot(gradient, direction, dim), curvature = 0;
            for (size_t i = 0; i < dim; i++) curvature += direction[i] * dot(Q + i * dim, direction, dim);
            step = fall <= 0 ? 0 : fall >= curvature ? 1 : fall / curvature;
        }
        for (size_t i = 0; i < dim; i++) x[i] += step * direction[i];
        putchar(',');
        print_point(x, dim);
    }
    puts("]}");
    fflush(stdout);
    free(x), free(vertices), free(Q), free(c);
}

int main(void) {
    char *request = NULL;
    size_t capacity = 0;
    while (getline(&request, &capacity, stdin) > 0) answer(request);
    free(request);
    return 0;
}
