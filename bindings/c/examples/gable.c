// Builds a gable wall, or else the file that is named, and lists the solids.
//
//     gable [INPUT [OUTPUT]]

#include <stdio.h>

#include "wythe.h"

static WytheResult build_gable(WytheModel **model) {
    const WytheLayer layers[] = {
        {sizeof(WytheLayer), .material = "Brick", .thickness = 0.1},
        {sizeof(WytheLayer), .material = "Air", .thickness = 0.05, .ventilated = true},
        {sizeof(WytheLayer), .material = "Block", .thickness = 0.2},
    };
    const WytheClip roof[] = {
        {sizeof(WytheClip), .point = {0, 0, 2.5}, .normal = {-0.6, 0, 1}},
        {sizeof(WytheClip), .point = {6, 0, 2.5}, .normal = {0.6, 0, 1}},
    };
    const WytheOpening window = {sizeof(WytheOpening), .center = 3, .width = 1, .sill = 0.9, .height = 1.4};
    const WytheWall gable = {
        sizeof(WytheWall), .id = "gable", .start = {0, 0}, .end = {6, 0}, .height = 5,
        .layers = layers, .layer_count = 3,
        .clips = roof, .clip_count = 2,
        .openings = &window, .opening_count = 1,
    };
    return wythe_build_walls(&gable, 1, NULL, model);
}

static WytheResult print_wall(const WytheModel *model, size_t index) {
    WytheBuiltWall wall = {.struct_size = sizeof wall};
    WytheResult result = wythe_model_wall(model, index, &wall);
    if (result != WYTHE_RESULT_OK) return result;
    printf("%s: %s\n", wall.id, wall.status == WYTHE_STATUS_OK ? "ok" : wall.warnings);

    for (size_t i = 0; i < wall.solid_count; i++) {
        WytheSolid solid = {.struct_size = sizeof solid};
        result = wythe_model_solid(model, index, i, &solid);
        if (result != WYTHE_RESULT_OK) return result;
        double top = solid.vertices[2];
        for (size_t vertex = 1; vertex < solid.vertex_count; vertex++) {
            if (solid.vertices[3 * vertex + 2] > top) top = solid.vertices[3 * vertex + 2];
        }
        printf("  %s: %zu triangles, %.3f m3, up to %.2f m\n", solid.material, solid.triangle_count, solid.volume, top);
    }
    return WYTHE_RESULT_OK;
}

static void print_warning(const char *warning, void *stream) { fprintf(stream, "warning: %s\n", warning); }

int main(int argc, char **argv) {
    WytheModel *model;
    WytheModelInfo info = {.struct_size = sizeof info};

    WytheResult result = argc > 1 ? wythe_build_file(argv[1], NULL, &model) : build_gable(&model);
    if (result == WYTHE_RESULT_OK) result = wythe_model_info(model, &info);
    for (size_t i = 0; result == WYTHE_RESULT_OK && i < info.wall_count; i++) result = print_wall(model, i);
    if (result == WYTHE_RESULT_OK && argc > 2) result = wythe_model_save(model, argv[2], print_warning, stderr);

    if (result != WYTHE_RESULT_OK) fprintf(stderr, "error: %s\n", wythe_last_error());
    wythe_model_free(model);
    return result != WYTHE_RESULT_OK;
}
