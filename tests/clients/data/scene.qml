import QtQuick
import QtQuick.Effects

Window {
    width: 400; height: 300; visible: true
    flags: Qt.FramelessWindowHint

    Rectangle {
        anchors.fill: parent
        gradient: Gradient {
            GradientStop { position: 0; color: "steelblue" }
            GradientStop { position: 1; color: "khaki" }
        }
    }
    Rectangle {
        x: 40; y: 40; width: 150; height: 110; rotation: 20; clip: true; color: "crimson"
        Text { text: "Clipped by\nthe stencil"; font.pixelSize: 40; color: "white" }
    }
    Rectangle {
        x: 220; y: 140; width: 140; height: 110; radius: 24; color: "seagreen"; opacity: 0.8
        Text { anchors.centerIn: parent; text: "A layer"; font.pixelSize: 28 }
        layer.enabled: true
        layer.effect: MultiEffect { shadowEnabled: true; shadowVerticalOffset: 12 }
    }
}
