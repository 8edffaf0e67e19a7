/* POV-Ray's tolerances suit a scene about one unit across, and its axes are left-handed. So the
   scene is written in the camera's axes, which are too, about its middle and in units of its size.
 */
#include <scree/escape.h>
#include <scree/output.h>
#include <scree/picture.h>

#include <inttypes.h>

typedef struct {
    FILE *file;
    const ScreeCamera *camera;
    ScreeVec middle; /* as the camera sees it */
    double size;
    bool in_mesh;
} Scene;

static const ScreeParam camera_params[] = {SCREE_CAMERA_PARAMS, SCREE_PARAMS_END};
static const ScreeParam cut_params[] = {SCREE_CUT_PARAMS, SCREE_PARAMS_END};
static const ScreeParam params[] = {SCREE_PICTURE_PARAMS(camera_params),
                                    SCREE_PICTURE_CUT(cut_params), SCREE_PARAMS_END};

static const char preamble[] =
    "#version 3.7;\n"
    "global_settings { assumed_gamma 1 max_trace_level 40 }\n"
    "#declare Grain = finish { ambient 0.1 diffuse 0.75 specular 0.35 roughness 0.02 }\n"
    "#declare Wall = finish { ambient 0.3 diffuse 0.6 }\n"
    "#macro Ball(Centre, Radius, Color)\n"
    "  sphere { Centre, Radius pigment { srgb Color } finish { Grain } }\n"
    "#end\n"
    "light_source { <-42, 64, -64> rgb 0.9 }\n"
    "light_source { <30, 10, -90> rgb 0.35 shadowless }\n";

static ScreeVec place(const Scene *scene, ScreeVec point) {
    return scree_scale(scree_sub(scree_camera_view(scene->camera, point), scene->middle),
                       1 / scene->size);
}

static void put_vector(const Scene *scene, const char *before, ScreeVec v, int digits) {
    fprintf(scene->file, "%s<%.*g, %.*g, %.*g>", before, digits, v.x, digits, v.y, digits, v.z);
}

static void put_camera(const Scene *scene, const ScreePicture *picture, double time) {
    double height = 2 * scene->camera->half_height;
    fprintf(scene->file,
            "// Scree at t = %g. Render with: povray +W%" PRId64 " +H%" PRId64 " +A FILE\n", time,
            picture->width, picture->height);
    fprintf(scene->file, "// One unit here is %g in the run.\n%s", scene->size, preamble);
    put_vector(scene, "background { srgb ", picture->background, 3);
    put_vector(scene, " }\ncamera { location ", place(scene, scene->camera->eye), 9);
    fprintf(scene->file, " direction z up y * %.9g right x * %.9g * image_width / image_height }\n",
            height, height);
}

static void put_triangle(void *context, ScreeVec a, ScreeVec b, ScreeVec c) {
    Scene *scene = context;
    a = place(scene, a);
    b = place(scene, b);
    c = place(scene, c);
    if (scree_norm(scree_cross(scree_sub(b, a), scree_sub(c, a))) > 1e-12) {
        put_vector(scene, scene->in_mesh ? "  triangle { " : "mesh {\n  triangle { ", a, 9);
        put_vector(scene, ", ", b, 9);
        put_vector(scene, ", ", c, 9);
        fputs(" }\n", scene->file);
        scene->in_mesh = true;
    }
}

/* POV-Ray refuses a mesh with no triangle, so the first one opens it. */
static void put_wall(Scene *scene, const ScreePicture *picture, const ScreeWallView *wall) {
    fputs("// wall ", scene->file);
    scree_put_json(scene->file, wall->name, strlen(wall->name));
    fputc('\n', scene->file);
    scene->in_mesh = false;
    scree_picture_wall(picture, wall, put_triangle, scene);
    if (scene->in_mesh) {
        put_vector(scene, "  pigment { srgb ", wall->color, 3);
        fprintf(scene->file, " transmit %.3g } finish { Wall }%s\n}\n",
                1 - scree_layer_opacity(wall), wall->opacity < 1 ? " no_shadow" : "");
    }
}

static bool observe(void *instance, ScreeFrame *frame, ScreeWriter *writer) {
    ScreePicture *picture = instance;
    scree_picture_prepare(picture, frame);
    const ScreeCamera *camera = &picture->kept.camera;
    Scene scene = {.file = writer->frame_file(writer, "pov"),
                   .camera = camera,
                   .middle = scree_camera_view(camera, scree_bounds_centre(&camera->region)),
                   .size = scree_bounds_size(&camera->region)};
    if (!scene.file) {
        return false;
    }
    put_camera(&scene, picture, frame->time);
    for (size_t i = 0; i < frame->wall_count; i++) {
        if (frame->walls[i]->opacity > 0) {
            put_wall(&scene, picture, frame->walls[i]);
        }
    }
    frame->rewind(frame);
    for (const ScreeParticle *p = frame->next(frame); p; p = frame->next(frame)) {
        if (!scree_picture_shows(picture, p)) {
            continue;
        }
        put_vector(&scene, "Ball(", place(&scene, p->position), 9);
        fprintf(scene.file, ", %.6g", p->radius / scene.size);
        put_vector(&scene, ", ", scree_picture_color(picture, p), 3);
        fputs(")\n", scene.file);
    }
    return true;
}

static const ScreeOutput output = {.size = sizeof output, .observe = observe};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_OUTPUT,
    .name = "povray",
    .table = &output,
    .instance_size = sizeof(ScreePicture),
    .params = params,
    .init = scree_picture_init,
    .destroy = scree_picture_destroy,
    .save = scree_picture_save,
    .restore = scree_picture_restore,
};
