// Checks the interface as a C program meets it.

#include "check.h"

static const WytheLayer BRICK = {sizeof(WytheLayer), .material = "Brick", .thickness = 0.2};
static const WytheWall PLAIN = {
    sizeof(WytheWall), .id = "plain", .end = {4, 0}, .height = 3, .layers = &BRICK, .layer_count = 1};

static WytheSolid solid_of(const WytheModel *model, size_t wall, size_t index) {
    WytheSolid solid = {.struct_size = sizeof solid};
    CHECK(wythe_model_solid(model, wall, index, &solid) == WYTHE_RESULT_OK);
    return solid;
}

static double mesh_volume(WytheSolid solid) {
    double sum = 0;
    for (const uint32_t *t = solid.triangles; t < solid.triangles + 3 * solid.triangle_count; t += 3) {
        const double *a = solid.vertices + 3 * t[0], *b = solid.vertices + 3 * t[1], *c = solid.vertices + 3 * t[2];
        for (int i = 0; i < 3; i++) sum += a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]);
    }
    NEAR(sum / 6, solid.volume, 1e-9);
    return sum / 6;
}

// The volume of the first solid.
static double volume_of(const WytheWall *walls, size_t count, const WytheOptions *options) {
    WytheModel *model;
    CHECK(wythe_build_walls(walls, count, options, &model) == WYTHE_RESULT_OK);
    double volume = mesh_volume(solid_of(model, 0, 0));
    wythe_model_free(model);
    return volume;
}

static void members_shape_the_wall(void) {
    WytheWall wall = PLAIN;
    wall.openings = &(WytheOpening){sizeof(WytheOpening), 2, 1, 1, 1, .across = (double[]){0, 0.05}};
    wall.opening_count = 1;
    NEAR(volume_of(&wall, 1, NULL), 2.35, 1e-9);

    wall = PLAIN;
    wall.clips = &(WytheClip){sizeof(WytheClip), {0, 0, 2}, {0, 0, 1}, (double[]){0, -1, 1, -1, 1, 1, 0, 1}, 4};
    wall.clip_count = 1;
    NEAR(volume_of(&wall, 1, NULL), 2.2, 1e-9);

    // A half circle of radius 2 that turns left, with the layer from radius 2.1 to 2.3.
    wall = PLAIN;
    wall.through = (double[]){2, -2};
    wall.offset = -0.1;
    wall.negative_direction = true;
    NEAR(volume_of(&wall, 1, &(WytheOptions){sizeof(WytheOptions), .chord_tolerance = 1e-5}), 4.146902, 1e-4);

    WytheWall corner[] = {PLAIN, PLAIN};
    corner[1].id = "east";
    corner[1].start[0] = corner[1].end[1] = 4;
    NEAR(volume_of(corner, 2, &(WytheOptions){sizeof(WytheOptions), .auto_joins = true, .threads = 2}), 2.34, 1e-9);

    wall = PLAIN;
    wall.layers = (WytheLayer[]){BRICK, BRICK};
    wall.layer_count = 2;
    NEAR(volume_of(&wall, 1, &(WytheOptions){sizeof(WytheOptions), .whole = true}), 4.8, 1e-9);
}

static void solids_know_their_layers_and_faces(void) {
    WytheWall wall = PLAIN;
    wall.layers = (WytheLayer[]){BRICK, {sizeof(WytheLayer), "Air", (float[]){0, 0, 1, 0.5}, 0, true, false, 0.05, 0}};
    wall.layer_count = 2;
    wall.openings = &(WytheOpening){sizeof(WytheOpening), .center = 2, .width = 1, .sill = 1, .height = 1};
    wall.opening_count = 1;
    wall.base = 10;
    wall.clips = (WytheClip[]){{sizeof(WytheClip), .point = {0, 0, 12.5}, .normal = {-0.5, 0, 1}}};
    wall.clip_count = 1;
    WytheModel *model;
    CHECK(wythe_build_walls(&wall, 1, NULL, &model) == WYTHE_RESULT_OK);
    WytheSolid air = solid_of(model, 0, 1);
    CHECK(air.layer == 1 && air.ventilated && air.closed && !strcmp(air.material, "Air") && air.color[3] == 0.5);
    int count[5] = {0};
    for (size_t i = 0; i < air.triangle_count; i++) count[air.roles[i]]++;
    CHECK(count[WYTHE_ROLE_SIDE] == 18 && count[WYTHE_ROLE_TOP] == 4 && count[WYTHE_ROLE_BOTTOM] == 2);
    CHECK(count[WYTHE_ROLE_END] == 4 && count[WYTHE_ROLE_REVEAL] == 8);
    wythe_model_free(model);
}

static WytheHit pick(const WytheModel *model, const double *origin, const double *direction) {
    WytheHit hit = {.struct_size = sizeof hit};
    CHECK(wythe_model_pick(model, origin, direction, &hit) == WYTHE_RESULT_OK);
    return hit;
}

static void rays_find_the_wall_the_layer_and_the_face(void) {
    // The ids are the same, and the indices tell the walls apart.
    WytheWall walls[] = {PLAIN, PLAIN};
    walls[1].base = 10;
    walls[1].layers = (WytheLayer[]){BRICK, BRICK};
    walls[1].layer_count = 2;
    WytheModel *model;
    CHECK(wythe_build_walls(walls, 2, NULL, &model) == WYTHE_RESULT_OK);
    WytheHit hit = pick(model, (double[]){1, 0.3, 20}, (double[]){0, 0, -2});
    CHECK(hit.found && hit.wall_index == 1 && hit.solid_index == 1 && hit.role == WYTHE_ROLE_TOP && hit.normal[2] == 1);
    NEAR(hit.distance, 7, 1e-9);
    NEAR(hit.point[2], 13, 1e-9);
    CHECK(solid_of(model, 1, 1).roles[hit.triangle_index] == WYTHE_ROLE_TOP);
    CHECK(pick(model, (double[]){-1, 0.1, 1}, (double[]){1, 0, 0}).role == WYTHE_ROLE_END);
    CHECK(!pick(model, (double[]){1, 0.3, 20}, (double[]){0, 0, 1}).found);
    CHECK(!pick(model, (double[]){NAN, 0, 0}, (double[]){0, 0, 0}).found);
    wythe_model_free(model);
}

static void quantities_are_those_of_ifc(void) {
    WytheWall wall = PLAIN;
    wall.layers = &(WytheLayer){sizeof(WytheLayer), .thickness = 0.2, .density = 2000};
    wall.openings = &(WytheOpening){sizeof(WytheOpening), .center = 2, .width = 1, .height = 1};
    wall.opening_count = 1;
    WytheModel *model;
    WytheQuantities q = {.struct_size = sizeof q};
    CHECK(!wythe_build_walls(&wall, 1, NULL, &model) && !wythe_model_quantities(model, "plain", &q));
    const double pairs[][2] = {
        {q.length, 4}, {q.width, 0.2}, {q.height, 3}, {q.gross_footprint_area, 0.8}, {q.net_footprint_area, 0.6},
        {q.gross_side_area, 12}, {q.net_side_area, 11}, {q.gross_volume, 2.4}, {q.net_volume, 2.2},
        {q.gross_weight, 4800}, {q.net_weight, 4400},
    };
    for (size_t i = 0; i < sizeof pairs / sizeof pairs[0]; i++) NEAR(pairs[i][0], pairs[i][1], 1e-6);
    CHECK(!wythe_model_set_walls(model, &PLAIN, 1) && !wythe_model_quantities(model, "plain", &q));
    CHECK(isnan(q.net_weight));
    wythe_model_free(model);
}

static bool has(const WytheModel *model, size_t wall_count, const size_t *rebuilt, size_t rebuilt_count) {
    WytheModelInfo info = {.struct_size = sizeof info};
    return !wythe_model_info(model, &info) && info.wall_count == wall_count && info.rebuilt_count == rebuilt_count &&
           !memcmp(info.rebuilt, rebuilt, rebuilt_count * sizeof *rebuilt);
}

static void edits_rebuild_what_they_touch(void) {
    WytheWall added[] = {PLAIN, PLAIN};
    added[0].id = "apart";
    added[0].base = 10;
    added[1].id = "east";
    added[1].start[0] = added[1].end[1] = 4;
    WytheModel *model;
    CHECK(!wythe_build_walls(&PLAIN, 1, &(WytheOptions){sizeof(WytheOptions), .auto_joins = true}, &model));
    CHECK(!wythe_model_set_walls(model, added, 2) && has(model, 3, (size_t[]){0, 1, 2}, 3));
    NEAR(solid_of(model, 0, 0).volume, 2.34, 1e-9);

    added[0].height = 1;
    CHECK(!wythe_model_set_walls(model, added, 1) && has(model, 3, (size_t[]){1}, 1));

    // The id is the model's own text.
    WytheBuiltWall first = {.struct_size = sizeof first};
    CHECK(!wythe_model_wall(model, 0, &first) && !wythe_model_remove_wall(model, first.id));
    CHECK(has(model, 2, (size_t[]){1}, 1));
    NEAR(mesh_volume(solid_of(model, 0, 0)), 0.8, 1e-9);
    NEAR(mesh_volume(solid_of(model, 1, 0)), 2.4, 1e-9);
    CHECK(pick(model, (double[]){9, 2, 1}, (double[]){-1, 0, 0}).wall_index == 1);
    wythe_model_free(model);
}

static void a_bad_value_fails_its_wall_alone(void) {
    WytheWall walls[] = {PLAIN, PLAIN};
    walls[1].height = -1;
    WytheModel *model;
    CHECK(wythe_build_walls(walls, 2, NULL, &model) == WYTHE_RESULT_OK);
    WytheBuiltWall wall = {.struct_size = sizeof wall};
    CHECK(wythe_model_wall(model, 0, &wall) == WYTHE_RESULT_OK && wall.status == WYTHE_STATUS_OK);
    CHECK(wythe_model_wall(model, 1, &wall) == WYTHE_RESULT_OK && wall.status == WYTHE_STATUS_FAILED);
    CHECK(wall.solid_count == 0 && strstr(wall.warnings, "height"));
    wythe_model_free(model);
}

static void bad_arguments_are_named(void) {
    WytheModel *model;
    REFUSED(wythe_build_walls(NULL, 1, NULL, &model), BAD_ARGUMENT, "walls is null");
    CHECK(model == NULL);
    REFUSED(wythe_build_walls(&PLAIN, 1, NULL, NULL), BAD_ARGUMENT, "model is null");
    REFUSED(wythe_build_walls(&PLAIN, (size_t)-1, NULL, &model), BAD_ARGUMENT, "walls cannot have");
    REFUSED(wythe_build_walls(&PLAIN, 1, &(WytheOptions){0}, &model), BAD_ARGUMENT, "options: struct_size is 0");
    REFUSED(wythe_build_file(NULL, NULL, &model), BAD_ARGUMENT, "path is null");
    REFUSED(wythe_build_file("absent.ifc", NULL, &model), IO_ERROR, "absent.ifc");
    REFUSED(wythe_build_bytes(NULL, 5, NULL, &model), BAD_ARGUMENT, "bytes is null");
    REFUSED(wythe_build_bytes("{}", 2, NULL, &model), BAD_INPUT, "not a wall document");

    WytheLayer layers[] = {BRICK, BRICK};
    WytheWall wall = PLAIN;
    wall.layers = layers;
    wall.layer_count = 2;
    layers[1].material = "\xff";
    REFUSED(wythe_build_walls(&wall, 1, NULL, &model), BAD_ARGUMENT, "walls[0]: layers[1]: material is not UTF-8");
    layers[0].priority = -1;
    REFUSED(wythe_build_walls(&wall, 1, NULL, &model), BAD_ARGUMENT, "layers[0]: priority is -1");
    layers[0].color = (float[]){181, 88, 60, 255};
    REFUSED(wythe_build_walls(&wall, 1, NULL, &model), BAD_ARGUMENT, "layers[0]: color is [181");
    wall.id = NULL;
    REFUSED(wythe_build_walls(&wall, 1, NULL, &model), BAD_ARGUMENT, "id is null");

    WytheSolid solid = {.struct_size = sizeof solid};
    REFUSED(wythe_model_solid(NULL, 0, 0, &solid), BAD_ARGUMENT, "model is null");
    CHECK(wythe_build_walls(&PLAIN, 1, NULL, &model) == WYTHE_RESULT_OK);
    REFUSED(wythe_model_solid(model, 1, 0, &solid), BAD_ARGUMENT, "no wall 1");
    REFUSED(wythe_model_solid(model, 0, 1, &solid), BAD_ARGUMENT, "no solid 1");
    REFUSED(wythe_model_solid(model, 0, 0, NULL), BAD_ARGUMENT, "solid is null");
    REFUSED(wythe_model_info(model, &(WytheModelInfo){0}), BAD_ARGUMENT, "struct_size");
    REFUSED(wythe_model_save(model, "walls.doc", NULL, NULL), BAD_ARGUMENT, "extension");
    REFUSED(wythe_model_save(model, "absent/walls.glb", NULL, NULL), IO_ERROR, "folder does not exist");
    REFUSED(wythe_model_set_walls(NULL, &PLAIN, 1), BAD_ARGUMENT, "model is null");
    REFUSED(wythe_model_set_walls(model, &wall, 1), BAD_ARGUMENT, "walls[0]: id is null");
    REFUSED(wythe_model_remove_wall(model, "attic"), BAD_ARGUMENT, "no wall has the id \"attic\"");
    REFUSED(wythe_model_quantities(model, "attic", NULL), BAD_ARGUMENT, "no wall has the id");
    REFUSED(wythe_model_pick(model, NULL, NULL, NULL), BAD_ARGUMENT, "origin is null");
    NEAR(solid_of(model, 0, 0).volume, 2.4, 1e-9);
    wythe_model_free(model);
    wythe_model_free(NULL);
}

static void structs_of_other_versions_work(void) {
    struct {
        WytheLayer known;
        double added;
    } newer[] = {{BRICK, 0}, {BRICK, 0}};
    newer[0].known.struct_size = newer[1].known.struct_size = sizeof newer[0];
    WytheWall wall = PLAIN;
    wall.layers = &newer[0].known;
    wall.layer_count = 2;
    // To this older struct, what follows the layers is not there.
    wall.struct_size = offsetof(WytheWall, clips);
    wall.clip_count = 7;
    WytheModel *model;
    CHECK(wythe_build_walls(&wall, 1, NULL, &model) == WYTHE_RESULT_OK);

    WytheSolid older = {offsetof(WytheSolid, roles), .volume = -1};
    CHECK(wythe_model_solid(model, 0, 1, &older) == WYTHE_RESULT_OK);
    CHECK(older.triangle_count == 12 && older.volume == -1 && older.struct_size == offsetof(WytheSolid, roles));
    wythe_model_free(model);

    newer[1].added = 1;
    REFUSED(wythe_build_walls(&wall, 1, NULL, &model), BAD_ARGUMENT, "layers[1]: it sets members");
}

int main(void) {
    CHECK(!strcmp(wythe_last_error(), "") && strchr(wythe_version(), '.'));
    members_shape_the_wall();
    solids_know_their_layers_and_faces();
    rays_find_the_wall_the_layer_and_the_face();
    quantities_are_those_of_ifc();
    edits_rebuild_what_they_touch();
    a_bad_value_fails_its_wall_alone();
    bad_arguments_are_named();
    structs_of_other_versions_work();
    return failures != 0;
}
