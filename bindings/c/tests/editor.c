// Checks what an editor does: read back, edit, undo, draw and save.

#include "check.h"

#define OK(call) CHECK((call) == WYTHE_RESULT_OK)

static const char CORNER[] =
    "{\"format\": \"wythe/1\", \"joins\": \"auto\", \"layer_sets\": {\"block\": [{\"thickness\": 0.2}]}, \"walls\": ["
    "{\"id\": \"a\", \"axis\": {\"start\": [0, 0], \"end\": [4, 0]}, \"height\": 3, \"layers\": \"block\"},"
    "{\"id\": \"b\", \"axis\": {\"start\": [4, 0], \"end\": [4, 4]}, \"height\": 3, \"layers\": \"block\"}]}";

static WytheModel *corner(void) {
    WytheModel *model;
    OK(wythe_build_bytes(CORNER, strlen(CORNER), NULL, &model));
    return model;
}

static WytheModelInfo info_of(const WytheModel *model) {
    WytheModelInfo info = {.struct_size = sizeof info};
    OK(wythe_model_info(model, &info));
    return info;
}

// It reads the mesh too, so that valgrind sees a pointer that has gone stale.
static double volume_of(const WytheModel *model, size_t wall) {
    WytheSolid solid = {.struct_size = sizeof solid};
    OK(wythe_model_solid(model, wall, 0, &solid));
    CHECK(solid.triangles[0] < solid.vertex_count && solid.vertices[0] < 99);
    return solid.volume;
}

static void edits_are_undone_in_steps(void) {
    WytheModel *model = corner();
    WytheBytes text;
    OK(wythe_model_set_join(model, "{\"walls\": [\"a\", \"b\"], \"kind\": \"butt\"}"));
    NEAR(volume_of(model, 0), 2.4, 1e-9);
    OK(wythe_model_describe_join(model, info_of(model).join_count - 1, &text));
    CHECK(strstr(text.data, "butt"));
    wythe_bytes_free(&text);

    OK(wythe_model_describe(model, "a", &text));
    strstr(text.data, "\"height\": 3")[10] = '2';
    OK(wythe_model_begin_group(model));
    OK(wythe_model_set_wall_json(model, text.data));
    OK(wythe_model_remove_wall(model, "a"));
    OK(wythe_model_end_group(model));
    CHECK(info_of(model).wall_count == 1 && !info_of(model).can_redo);
    OK(wythe_model_undo(model));
    CHECK(info_of(model).wall_count == 2 && info_of(model).rebuilt_count == 2 && info_of(model).can_redo);
    NEAR(volume_of(model, 0), 2.4, 1e-9);

    strstr(text.data, "\"height\": 2")[10] = '0';
    REFUSED(wythe_model_set_wall_json(model, text.data), REFUSED, "height");
    REFUSED(wythe_model_set_wall_json(model, "{\"colour\": 1}"), BAD_INPUT, "colour");
    NEAR(volume_of(model, 0) + volume_of(model, 1), 4.68, 1e-9);
    OK(wythe_model_redo(model));
    NEAR(volume_of(model, 0), 2.4, 1e-9);
    OK(wythe_model_clear_history(model));
    CHECK(!info_of(model).can_undo);
    wythe_bytes_free(&text);
    wythe_model_free(model);
}

static void a_wall_follows_a_surface(void) {
    WytheModel *model = corner();
    OK(wythe_model_set_surface(model, "slab", "{\"points\": [[-9,-9,2], [19,-9,2], [0,19,2]], \"faces\": [[0,1,2]]}"));
    OK(wythe_model_set_auto_joins(model, false));
    OK(wythe_model_set_wall_json(model, "{\"id\": \"a\", \"axis\": {\"start\": [0, 0], \"end\": [4, 0]}, "
                                        "\"height\": 3, \"layers\": \"block\", \"top\": \"slab\"}"));
    NEAR(volume_of(model, 0), 1.6, 1e-9);
    REFUSED(wythe_model_set_surface(model, "slab", NULL), REFUSED, "still follows");
    wythe_model_free(model);
}

static void count_points(const WytheRing *ring, void *counts) {
    ((size_t *)counts)[ring->wall_index] += ring->point_count;
}

static void solids_are_drawn_and_cut(void) {
    WytheModel *model = corner();
    WytheRenderMesh mesh = {.struct_size = sizeof mesh};
    OK(wythe_model_render_mesh(model, 1, 0, &mesh));
    CHECK(mesh.vertex_count == 24 && mesh.edge_count == 12 && mesh.edges[23] < 24 && mesh.origin[0] > 3);
    REFUSED(wythe_model_render_mesh(model, 1, 1, &mesh), BAD_ARGUMENT, "no solid 1");
    size_t counts[2] = {0, 0};
    OK(wythe_model_plan(model, 1, count_points, counts));
    OK(wythe_model_section(model, (double[]){1, -1}, (double[]){1, 1}, count_points, counts));
    CHECK(counts[0] == 8 && counts[1] == 4);
    wythe_model_free(model);
}

static void ifc_is_written_checked_and_updated(void) {
    WytheModel *model = corner();
    WytheBytes ifc, findings, file, summary;
    REFUSED(wythe_model_to_bytes(model, "ifc", "{\"shema\": 1}", &ifc, NULL, NULL), BAD_ARGUMENT, "shema");
    OK(wythe_model_to_bytes(model, "ifc", "{\"schema\": \"ifc2x3\"}", &ifc, NULL, NULL));
    OK(wythe_check(ifc.data, ifc.size, &findings));
    CHECK(strstr(ifc.data, "IFC2X3") && strstr(findings.data, "\"passes\": true"));
    REFUSED(wythe_update(ifc.data, ifc.size, 0, NULL, &file, &summary), BAD_INPUT, "nothing to update");
    CHECK(!file.data && !summary.data);
    OK(wythe_update(ifc.data, ifc.size, WYTHE_UPDATE_LAYER_PARTS, NULL, &file, &summary));
    CHECK(strstr(file.data, "IFCWALL") && strstr(summary.data, "\"complete\":true"));
    WytheBytes *all[] = {&ifc, &findings, &file, &summary, &summary, NULL};
    for (size_t i = 0; i < 6; i++) wythe_bytes_free(all[i]);
    wythe_model_free(model);
}

static void add_room(const WytheRoom *room, void *areas) {
    CHECK(room->ring_count == 1 && room->ring_sizes[0] == 4 && room->faces[0].side == -1);
    CHECK(strcmp(room->faces[0].wall, "shed") == 0);
    *(double *)areas += room->area;
}

static void note_last(const double *points, size_t count, void *last) {
    CHECK(count == 5);
    memcpy(last, points + 3 * (count - 2), 3 * sizeof(double));
}

static void a_shed_has_a_plinth_a_void_and_a_room(void) {
    const char *text = "{\"format\": \"wythe/1\", \"walls\": [{\"id\": \"shed\", \"height\": 2,"
                       "\"axis\": {\"points\": [[0,0], [0,4], [3,4], [3,0]], \"closed\": true},"
                       "\"layers\": [{\"material\": \"Block\", \"thickness\": 0.2}],"
                       "\"sweeps\": [{\"material\": \"Stone\", \"profile\": [[0.2,0], [0.3,0], [0.3,0.5], [0.2,0.5]]}]}]}";
    WytheModel *model;
    OK(wythe_build_bytes(text, strlen(text), NULL, &model));
    WytheSolid plinth = {.struct_size = sizeof plinth};
    OK(wythe_model_solid(model, 0, 1, &plinth));
    CHECK(plinth.sweep == 0 && plinth.layer == -1);
    NEAR(plinth.volume, 16 * 0.05, 1e-9);

    double area = 0, corner[3];
    OK(wythe_model_rooms(model, 1, add_room, &area));
    NEAR(area, 12, 1e-4);
    OK(wythe_model_axis(model, "shed", note_last, corner));
    NEAR(corner[0], 3, 1e-9);

    OK(wythe_model_set_void(model, "hatch", "{\"origin\": [-1,1,1], \"profile\": [[0,0],[2,0],[2,1],[0,1]], \"depth\": 0.5}"));
    WytheHit hit = {.struct_size = sizeof hit};
    OK(wythe_model_pick(model, (double[]){-0.1, 1.5, 1.2}, (double[]){0, 0, -1}, &hit));
    CHECK(hit.found && hit.side == 0 && hit.opening_id && strcmp(hit.opening_id, "hatch") == 0);
    OK(wythe_model_set_void(model, "hatch", NULL));
    REFUSED(wythe_model_set_void(model, "hatch", NULL), BAD_ARGUMENT, "no void");
    wythe_model_free(model);
}

static void an_edit_goes_back_into_its_file(void) {
    WytheModel *model = corner(), *read, *again;
    WytheBytes ifc, file;
    OK(wythe_model_to_bytes(model, "ifc", NULL, &ifc, NULL, NULL));
    REFUSED(wythe_model_update(model, ifc.data, ifc.size, 0, &file, NULL), BAD_INPUT, "not read from");

    OK(wythe_build_bytes(ifc.data, ifc.size, NULL, &read));
    WytheBuiltWall first = {.struct_size = sizeof first};
    OK(wythe_model_wall(read, 0, &first));
    OK(wythe_model_move_end(read, first.id, "start", -1, 0));
    OK(wythe_model_update(read, ifc.data, ifc.size, 0, &file, NULL));
    OK(wythe_build_bytes(file.data, file.size, NULL, &again));
    NEAR(volume_of(again, 0), volume_of(read, 0), 1e-6);
    CHECK(volume_of(again, 0) > volume_of(model, 0) + 0.1);

    wythe_bytes_free(&ifc);
    wythe_bytes_free(&file);
    WytheModel *all[] = {model, read, again};
    for (size_t i = 0; i < 3; i++) wythe_model_free(all[i]);
}

int main(void) {
    a_shed_has_a_plinth_a_void_and_a_room();
    an_edit_goes_back_into_its_file();
    edits_are_undone_in_steps();
    a_wall_follows_a_surface();
    solids_are_drawn_and_cut();
    ifc_is_written_checked_and_updated();
    return failures != 0;
}
